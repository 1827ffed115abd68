// What is measured. Each file in groups/ is found by itself, and holds one subject:
//   JOBS     what to time, and against what
//   TASKS    Terrapin's code for them, which the file runs when it is the main module
//   RECIPES  optionally, inputs beyond those in data.ts
// The release runs these files too, so they import the library as a whole: a name that it lacks must not be an error
// until it is used. Each file in contenders/ has a function for every task that its library has a way to do.

import { glob } from "../mod.ts";
import { type Recipe, RECIPES } from "./data.ts";

/** The name of a recipe, or a count. */
export type Input = string | number;

/** Something that Terrapin's time is divided by. */
export interface Comparison {
  /** A contender, or the label of `own`. */
  against: string;
  /** A target for the ratio. */
  atMost?: number;
  /** Another task of Terrapin's, or the same on another input. It must give the same answer, unless it `differs`. */
  own?: { task: string; input?: Input; differs?: boolean };
}

/** One thing that a script does. */
export interface Job {
  title: string;
  /** The name of the contenders' function. */
  task: string;
  input?: Input;
  /** Whether the other libraries take part. */
  peers?: boolean;
  /** The same job for bash, with the input as `$1`. */
  gnu?: string;
  /** Whether stdout is sent to the file `out`. */
  prints?: boolean;
  /** A line of sh that gives the answer, for a job that writes `out`. Its last number grows with the input. */
  answer?: string;
  /** The right answer for an input, for a job that nobody else can do. */
  expects?: (input: string) => string;
  compare?: Comparison[];
  /** Two inputs, of which the second is ten times the first. */
  growth?: [Input, Input];
  /** Whether a bound is near enough, or the times scattered enough, that a verdict takes more rounds than usual. */
  close?: boolean;
  /** Whether it times starting, and not throughput. It is then compared with the release, but with no target. */
  isLatency?: boolean;
  /** Whether the release has no way to do it. */
  isNew?: boolean;
  /** The file that it comes from. This is filled in. */
  script: string;
}

interface Group {
  JOBS: Omit<Job, "script">[];
  RECIPES?: Record<string, Recipe>;
}

const scripts = (await glob("groups/*.js", { root: import.meta.dirname }).toArray()).sort();
const groups: Group[] = await Promise.all(scripts.map((script) => import(`file://${script}`)));

/** The jobs of all groups. */
export const JOBS: Job[] = groups.flatMap((group, i) => group.JOBS.map((job) => ({ ...job, script: scripts[i] })));

/** How to make each input that a job may name. */
export const INPUTS: Record<string, Recipe> = Object.assign({}, RECIPES, ...groups.map((group) => group.RECIPES));
