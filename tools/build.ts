// Makes dist/ for npm.

import { pwd } from "../mod.ts";
import { bundle } from "./bundle.ts";

await bundle("deno.npm.json", pwd());
