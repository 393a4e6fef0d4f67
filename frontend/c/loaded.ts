/** The C front end, started once however many files are read. Import it lazily: starting it compiles the grammar. */
import { type CFrontEnd, loadC } from "./index.js";

export const cFrontEnd: CFrontEnd = await loadC();
