/** How many arrays and objects may lie within each other. Parsing and writing recurse, and the stack is finite. */
export const MAX_JSON_DEPTH = 1000;

/** What an error says of JSON that passes the limit. */
export const JSON_TOO_DEEP: string = `it is nested too deeply: the limit is ${MAX_JSON_DEPTH} levels`;
