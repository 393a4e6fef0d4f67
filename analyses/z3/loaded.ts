/** Importing this module starts Z3, once for the whole process. */
import { type Session, startSession } from "./session.js";

export const session: Session = await startSession();
