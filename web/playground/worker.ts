/** The Web Worker: one reply for each job. */
import { loadC } from "../../frontend/c/index.js";
import { analyse } from "./analyse.js";
import type { Job } from "./job.js";

const cFrontEnd = loadC();

addEventListener("message", async ({ data }: MessageEvent<Job>) => postMessage(await analyse(data, () => cFrontEnd)));
