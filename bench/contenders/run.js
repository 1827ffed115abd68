// Runs the task that the arguments name, and prints its answer. Exit code 3 says that there is no such task.

export const SLOW_ERROR = /ERROR.*took=[0-9]{3}ms/;

export async function run(tasks) {
  const [name, input] = Deno.args;
  if (name === "nothing") return;
  if (!tasks[name]) Deno.exit(3);
  const answer = await tasks[name](input);
  if (typeof answer === "number") console.log(String(answer));
}

export async function countIn(lines, matches) {
  let count = 0;
  for await (const line of lines) if (matches(line)) count++;
  return count;
}

export const isError = (line) => line.includes("ERROR");

export async function repeat(times, action) {
  for (let i = 0; i < times; i++) await action();
}
