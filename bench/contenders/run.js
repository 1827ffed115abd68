// Runs the task that the arguments name, and prints its answer. Exit code 3 says that there is no such task.

export const SLOW_ERROR = /ERROR.*took=[0-9]{3}ms/;
/** One line in a thousand holds the first, and none the second. */
export const RARE = "took=777ms", ABSENT = "took=never";

/** The `answer` of a job that writes the file `out`. */
export const CHECKSUM = "cksum <out";
/** The settings of the jobs that run in a scope. */
export const SCOPE = { cwd: ".", env: { BENCHMARK: "1" } };

export async function run(tasks) {
  const [name, input] = globalThis.Deno?.args ?? Bun.argv.slice(2);
  if (name === "nothing") return;
  if (!tasks[name]) (globalThis.Deno ?? globalThis.process).exit(3);
  const answer = await tasks[name](input);
  if (typeof answer === "number") console.log(String(answer));
}

export async function countIn(lines, matches) {
  let count = 0;
  for await (const line of lines) if (matches(line)) count++;
  return count;
}

export const isError = (line) => line.includes("ERROR");
export const thirdField = (line) => line.split(" ")[2];

export async function printFields(lines) {
  for await (const line of lines) console.log(thirdField(line));
}

/** Gives how often it acted. */
export async function repeat(times, action) {
  let done = 0;
  for (; done < Number(times); done++) await action();
  return done;
}
