import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import * as T from "@terrapin/shell";
import {
  assert,
  assertEquals,
  assertMatch,
  decode,
  encode,
  fails,
  isBefore,
  names,
  plant,
  PRINT_PEAK,
  printed,
  read,
  script,
  sh,
  survey,
  test,
  until,
} from "../support.ts";
import { onTerminal } from "../terminal.ts";

const sumOf = (text) => createHash("sha256").update(text).digest("hex");
const reply = (status, body = "", headers = {}) => {
  const lines = Object.entries({ "content-length": body.length, connection: "close", ...headers })
    .filter(([, value]) => value !== undefined).map(([name, value]) => `${name}: ${value}\r\n`);
  return [`HTTP/1.1 ${status} X\r\n${lines.join("")}\r\n`, body];
};
const redirect = (location) => reply(302, "", { location });
const CUT = reply(200, "half", { "content-length": 8 });
/** Ends a reply by keeping the connection open until the client leaves. */
const STALL = Symbol("stall");
/** How often `fetch` itself sends a request whose connection is closed without an answer. */
const SENDINGS = isBefore("2.7") || !isBefore("2.9") ? 1 : 2;

/** A server on the loopback interface that writes the parts which `answer` gives, exactly as they are. */
function serve(answer) {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const [requests, talks] = [[], []];
  const talk = async (connection) => {
    using _ = connection;
    const buffer = new Uint8Array(1 << 14);
    let head = "";
    while (!head.includes("\r\n\r\n")) {
      head += decode(buffer.subarray(0, await connection.read(buffer) ?? assert(false)));
    }
    const [first, ...lines] = head.trim().split("\r\n");
    const headers = new Headers(lines.map((line) => line.match(/^(.*?): (.*)/).slice(1)));
    const request = { path: first.split(" ")[1], headers, at: Date.now() };
    for (const part of answer(request, requests.push(request))) {
      if (part === STALL) return await connection.read(buffer);
      const bytes = typeof part === "string" ? encode(part) : part;
      for (let done = 0; done < bytes.length;) done += await connection.write(bytes.subarray(done));
    }
  };
  const accepting = (async () => {
    for await (const connection of listener) talks.push(talk(connection).catch(() => {}));
  })();
  const host = `127.0.0.1:${listener.addr.port}`;
  return {
    host,
    url: `http://${host}`,
    requests,
    async [Symbol.asyncDispose]() {
      listener.close();
      await accepting;
      await Promise.all(talks);
    },
  };
}

/** Gives the warnings that are printed while `work` runs. */
async function warningsOf(work) {
  const [real, lines] = [console.error, []];
  console.error = (...args) => lines.push(args.at(-1));
  try {
    await work();
  } finally {
    console.error = real;
  }
  return lines;
}

const hasBegun = (dir) => names(dir).some((name) => name.startsWith(".terrapin") && read(`${dir}/${name}`) === "half");

test("checksum agrees with coreutils", async (dir) => {
  plant(dir, { empty: "", large: Uint8Array.from({ length: 700_001 }, (_, i) => i * i >> 5) });
  const tools = { md5sum: "MD5", sha1sum: "SHA-1", sha256sum: undefined, sha384sum: "sha384", sha512sum: "SHA-512" };
  for (const [tool, algorithm] of Object.entries(tools)) {
    const sums = await T.within(
      { cwd: dir },
      () => T.select(["empty", "large"]).map((name) => T.checksum(name, { algorithm })).toArray(),
    );
    assertEquals(sums, (await sh(dir, `${tool} empty large`)).match(/^\w+/gm));
  }
  assertEquals(await Promise.all([`${dir}/empty`].map(T.checksum)), [sumOf("")]);
  await fails(T.checksum(`${dir}/empty`, { algorithm: "crc" }), TypeError, "SHA-256");
  await fails(T.checksum(`${dir}/empty`, "md5"), TypeError, "algorithm");
  await fails(T.checksum(`${dir}/none`), Deno.errors.NotFound, `${dir}/none`);
  await fails(T.checksum(dir), "directory");
});

test("download follows redirects, and keeps credentials within their origin", async (dir) => {
  await using other = serve(({ path }) => path === "/there" ? redirect(`${home.url}/back`) : assert(false));
  await using home = serve(({ path }) =>
    ({ "/a": redirect("b"), "/b": redirect(`${home.url}/c`), "/c": redirect(`${other.url}/there`) })[path] ??
      reply(200, "new")
  );
  plant(dir, { f: "old" });
  const headers = { "Private-Token": T.secret("tok-1\n"), "X-Plain": "plain", Cookie: "c=1", Accept: "text/csv" };
  await T.within(
    { cwd: dir },
    () => T.download(`http://me:pw@${home.host}/a`, "f", { headers, sha256: sumOf("new").toUpperCase() }),
  );
  assertEquals(survey(dir), { f: "new" });
  const seen = ({ headers }) =>
    ["authorization", "private-token", "x-plain", "cookie", "accept"].map((name) => headers.get(name));
  const [all, few] = [[`Basic ${btoa("me:pw")}`, "tok-1", "plain", "c=1", "text/csv"], [
    null,
    null,
    null,
    null,
    "text/csv",
  ]];
  assertEquals([...home.requests, ...other.requests].map(seen), [all, all, all, few, few]);
});

test("download saves the bytes as they are sent", async (dir) => {
  const packed = new Uint8Array(gzipSync("text"));
  await using server = serve(({ path }) =>
    path === "/gz" ? reply(200, packed, { "content-encoding": "gzip" }) : reply(200)
  );
  await T.download(new URL("/gz", server.url), `${dir}/f.gz`);
  assertEquals(server.requests[0].headers.get("accept-encoding"), "identity");
  assertEquals(Deno.readFileSync(`${dir}/f.gz`), isBefore("2.8") ? encode("text") : packed);
  await T.download(server.url, `${dir}/empty`, { headers: new Headers({ a: "b" }), sha256: sumOf("") });
  assertEquals([read(`${dir}/empty`), server.requests[1].headers.get("a")], ["", "b"]);
});

test("a lasting failure leaves the old file, and is not tried again", async (dir) => {
  plant(dir, { f: "old" });
  const cases = [
    [reply(404, "gone"), "the server answered 404"],
    [reply(304), "304"],
    [reply(206, "part"), "206"],
    ...[201, 202].map((status) => [reply(status, '{"status":"pending"}'), "does not carry the file"]),
    ...[204, 205].map((status) => [reply(status), "does not carry the file"]),
    ...[407, 501, 505, 511].map((status) => [reply(status), `answered ${status}`]),
    [reply(200, "evil"), `its SHA-256 is ${sumOf("evil")}, and not ${sumOf("good")}`],
    [redirect(`file://${dir}/f`), "no http: or https: URL"],
    [reply(429, "", { "retry-after": 3600 }), "429 Too Many Requests, and asks for a wait of 3600 s"],
    [redirect("/again"), "more than 20 times", 21],
  ];
  for (const [answer, message, count = 1] of cases) {
    await using server = serve(() => answer);
    const error = await fails(
      T.download(`http://me:hunter2@${server.host}/x?t=hunter2&hunter2#hunter2`, `${dir}/f`, { sha256: sumOf("good") }),
      `"${server.url}/x?t=***&***"`,
      message,
    );
    assert(!Deno.inspect(error).includes("hunter2"));
    assertEquals([survey(dir), server.requests.length], [{ f: "old" }, count], message);
  }
});

test("a passing failure is tried again, no sooner than the server asks", async (dir) => {
  const inTwoSeconds = () => new Date(Date.now() + 2000).toUTCString();
  const firsts = {
    seconds: () => reply(429, "", { "retry-after": 1 }),
    date: () => reply(503, "", { "retry-after": inTwoSeconds() }),
    broken: () => reply(500, "", { "retry-after": "soon" }),
    timeout: () => reply(408),
    cut: () => CUT,
    chunk: () => reply(200, "4\r\nhalf\r\n", { "content-length": undefined, "transfer-encoding": "chunked" }),
    silent: () => [],
  };
  const warnings = await warningsOf(() =>
    T.within({ cwd: dir }, () =>
      Promise.all(
        Object.entries(firsts).map(async ([name, first]) => {
          await using server = serve((_, count) =>
            count <= (name === "silent" ? SENDINGS : 1) ? first() : reply(200, "whole")
          );
          await T.download(server.url, name, { sha256: sumOf("whole") });
          const [before, after] = server.requests;
          if (name === "seconds" || name === "date") assert(after.at - before.at >= 990, name);
        }),
      ))
  );
  assertEquals(survey(dir), Object.fromEntries(Object.keys(firsts).map((name) => [name, "whole"])));
  assertEquals(warnings.filter((line) => line.includes("; trying again")).length, 7);
});

test("download gives up after four tries, and shows no credentials", async (dir) => {
  plant(dir, { f: "old" });
  const cases = [[CUT, "cut short after 4 of 8 bytes"], [reply(502), "502"], [[], "connection"], [
    ["junk\r\n\r\n"],
    "invalid",
  ]];
  const errors = [];
  const warnings = await warningsOf(() =>
    Promise.all(cases.map(async ([answer, message]) => {
      await using server = serve(() => answer);
      errors.push(await fails(T.download(`http://me:hunter2@${server.host}/?t=hunter2`, `${dir}/f`), message));
      assertEquals(server.requests.length, answer.length === 0 ? 4 * SENDINGS : 4);
    }))
  );
  assertEquals(survey(dir), { f: "old" });
  assert(!Deno.inspect([errors, warnings]).includes("hunter2"));
  await using server = serve(() => CUT);
  const { stdout, stderr } = await script(dir, `await T.download("${server.url}", "/dev/stdout");`);
  assertEquals([stdout, server.requests.length], ["half", 1]);
  assertMatch(stderr, /cut short[^]*\.script-[\w-]+\.ts:2:/);
});

test("an abort, or the end of a fork, stops a download at any point", async (dir) => {
  plant(dir, { f: "old" });
  const reason = new Error("enough");
  const points = [[[STALL], () => true], [[...CUT, STALL], () => hasBegun(dir)], [
    reply(429, "", { "retry-after": 200 }),
    () => names(dir).length === 1,
  ]];
  for (const [answer, isThere] of points) {
    await using server = serve(() => answer);
    await warningsOf(async () => {
      const controller = new AbortController();
      const failing = fails(T.download(server.url, `${dir}/f`, { signal: controller.signal }));
      await until(() => server.requests.length === 1 && isThere());
      controller.abort(reason);
      assert(await failing === reason);
      await using _ = T.fork(() => T.download(server.url, `${dir}/f`));
      await until(() => server.requests.length === 2 && isThere());
    });
    assert(await fails(T.download(server.url, `${dir}/f`, { signal: AbortSignal.abort(reason) })) === reason);
    assertEquals([survey(dir), server.requests.length], [{ f: "old" }, 2]);
  }
});

test("on a terminal a download shows progress, and Ctrl-C leaves the old file", async (dir) => {
  plant(dir, { "d/tool.zip": "old" });
  await using server = serve(() => [...CUT, STALL]);
  await using terminal = await onTerminal(dir, `await T.download("${server.url}", "d/tool.zip");`);
  await terminal.waitFor(/tool\.zip.*50%/);
  await terminal.type("\x03");
  const { signal, restored } = await terminal.ended();
  assertEquals([signal, restored, survey(`${dir}/d`)], ["SIGINT", true, { "tool.zip": "old" }]);
});

test("download checks its arguments and its target before it asks", async (dir) => {
  await using server = serve(() => reply(200));
  const [url, path] = [server.url, `${dir}/f`];
  const calls = [
    [[path, url], "http: or https: URL"],
    [[`ftp://me:hunter2@${server.host}/?t=hunter2`, path], "http: or https: URL"],
    [[url], "a path"],
    [[url, path, { sha256: "abc" }], "64 hex digits"],
    [[url, path, { signal: new AbortController() }], "AbortSignal"],
    [[url, path, { timeout: 1 }], "AbortSignal.timeout"],
    [[url, path, { headers: "Token: hunter2" }], "names and values"],
    [[url, path, { headers: { "Token: hunter2": "" } }], "names and values"],
    [[url, path, { headers: { Token: undefined } }], "for Token, but got undefined"],
    [[url, path, { headers: { Token: "hunter2\nX: y" } }], "one line"],
    [[url, path, {}, "more"], "also got"],
  ];
  for (const [args, message] of calls) {
    assert(!(await fails(T.download(...args), TypeError, message)).message.includes("hunter2"));
  }
  await fails(T.download(url, `${dir}/none/f`), Deno.errors.NotFound);
  await fails(T.download(url, dir), "directory");
  const { stderr } = await script(dir, `await T.download("${url}", "f");`, {
    flags: ["--allow-read=.", "--allow-write=."],
  });
  assertMatch(stderr, /NotCapable: Cannot download .*--allow-net/);
  assertEquals([survey(dir), server.requests], [{}, []]);
  const flags = ["--allow-read=.", "--allow-write=.", `--allow-net=${server.host}`];
  const code = `await T.download("${url}", "f", { sha256: "${sumOf("")}" }); T.echo(await T.checksum("f"));`;
  assertEquals(await printed(dir, code, { flags }), `${sumOf("")}\n`);
});

test("a dry run makes no request, and prints a command that does the same", async (dir) => {
  plant(dir, { "d/": "" });
  await using server = serve(() => reply(200, "new"));
  const dry = async (call) => {
    const code = `await T.within({ dryRun: true, cwd: "d" }, () => T.download(${call}));`;
    const result = await script(dir, code, { flags: ["--allow-read=."] });
    assertEquals(result.code, 0, result.stderr);
    return result.stderr;
  };
  const headers = `{ A: T.secret("hunter2"), Authorization: "hunter3" }`;
  assertEquals(
    await dry(`"http://me:pw@${server.host}/?v=2&token=abc&x=0123456789abc", "f", { headers: ${headers} }`),
    `curl -fL -u '***' -H 'A: ***' -H 'Authorization: ***' -o d/f '${server.url}/?v=2&token=***&x=***'\n`,
  );
  const line = await dry(
    `"${server.url}/[1]?a=1&b=2", "it's $x", { headers: { A: "b c" }, sha256: "${sumOf("new")}" }`,
  );
  assertEquals([survey(dir), server.requests], [{ "d/": "" }, []]);
  await sh(dir, line);
  assertEquals(survey(dir), { "d/it's $x": "new" });
  assertEquals(server.requests.map(({ path, headers }) => [path, headers.get("a")]), [["/[1]?a=1&b=2", "b c"]]);
  await fails(sh(dir, line.replace(sumOf("new"), sumOf("other"))));
});

test("1 GB is downloaded and summed in flat memory", async (dir) => {
  const block = new Uint8Array(1_000_000).fill(120);
  await using server = serve(() => [reply(200, "", { "content-length": 1e9 })[0], ...Array(1000).fill(block)]);
  const code = `await T.download("${server.url}", "big"); console.log(await T.checksum("big")); ${PRINT_PEAK}`;
  const [sum, peak] = (await printed(dir, code)).split("\n");
  assertEquals([Deno.statSync(`${dir}/big`).size, sum], [
    1e9,
    "3bb549ecc09f5a5ab5664f70fd9c2ae4f05ee4ee7309c988a92afd8a93e9e0b8",
  ]);
  assert(Number(peak) < 250, `${peak} MB`);
});

test("download asks for the address and headers as they were at the call", async (dir) => {
  await using server = serve(({ path, headers }) => reply(200, `${path} ${headers.get("page")}`));
  for (const headers of [{}, new Headers()]) {
    const url = new URL(server.url);
    await Promise.all(["1", "2"].map((page) => {
      url.pathname = page;
      if (headers instanceof Headers) headers.set("page", page);
      else headers.page = page;
      return T.download(url, `${dir}/${page}`, { headers });
    }));
    assertEquals(survey(dir), { 1: "/1 1", 2: "/2 2" });
  }
});

test("a sum that the options inherit is checked", async (dir) => {
  await using server = serve(() => reply(200, "body"));
  const sha256 = "0".repeat(64);
  await fails(T.download(server.url, `${dir}/f`, Object.create({ sha256 })), sha256);
  assertEquals(survey(dir), {});
});

test("a range and other standard headers survive a redirect to another origin", async (dir) => {
  await using other = serve(({ headers }) => headers.has("range") ? reply(206, "wh") : reply(206, "odd"));
  await using home = serve(({ path }) => path === "/all" ? reply(200, "whole") : redirect(other.url));
  const headers = { Range: "bytes=0-1", "If-Range": '"v1"', "If-None-Match": '"v0"', "Cache-Control": "no-cache" };
  await T.download(home.url, `${dir}/f`, { headers });
  for (const [name, value] of Object.entries(headers)) assertEquals(other.requests[0].headers.get(name), value);
  await fails(T.download(home.url, `${dir}/f`, { headers: { Range: T.secret("bytes=5-6") } }), "206");
  const warnings = await warningsOf(() =>
    T.download(`${home.url}/all`, `${dir}/g`, { headers: { Range: "bytes=0-1" } })
  );
  assertMatch(warnings.join(), /sends all of it/);
  assertEquals(survey(dir), { f: "wh", g: "whole" });
});

test("a Location is encoded once, whatever bytes it holds", async (dir) => {
  const latin = ["HTTP/1.1 302 X\r\nconnection: close\r\nlocation: /caf", Uint8Array.of(0xe9), "\r\n\r\n"];
  const cases = [[redirect("/é/%C3%A9?q=作"), "/%C3%A9/%C3%A9?q=%E4%BD%9C"], [latin, "/caf%E9"]];
  for (const [answer, expected] of cases) {
    await using server = serve(({ path }) => path === "/" ? answer : reply(200, path));
    await T.download(server.url, `${dir}/f`);
    assertEquals(read(`${dir}/f`), expected);
  }
});

test("a date in Retry-After is in UTC and by the server's clock, in all three forms", async (dir) => {
  const forms = ["Sun, 06 Nov 1994 09:49:37 GMT", "Sunday, 06-Nov-94 09:49:37 GMT", "Sun Nov  6 09:49:37 1994"];
  const date = "Sun, 06 Nov 1994 08:49:37 GMT";
  await using server = serve(({ path }) => reply(503, "", { date, "retry-after": forms[path.slice(1)] }));
  const code =
    `for (const i of [0, 1, 2]) await T.download("${server.url}/" + i, "f").catch((e) => T.echo(e.message));`;
  const messages = await printed(dir, code, { env: { TZ: "America/New_York" } });
  assertEquals(messages.match(/wait of \d+ s/g), Array(3).fill("wait of 3600 s"));
});

test("a proxy that wants a login is asked once, and is named only by the process's own variables", async (dir) => {
  await using proxy = serve(() => reply(407));
  await using server = serve(() => reply(200, "direct"));
  const env = { HTTP_PROXY: proxy.url, HTTPS_PROXY: proxy.url, NO_PROXY: "", no_proxy: "" };
  const code = `for (const scheme of ["http", "https"]) {
    await T.download(scheme + "://${server.host}/", "f").catch((error) => T.echo(error.message));
  }`;
  assertMatch(await printed(dir, code, { env }), /407[^]*\n.*proxy authentication required/i);
  await T.within({ env }, () => T.download(server.url, `${dir}/f`));
  assertEquals([proxy.requests.length, read(`${dir}/f`)], [2, "direct"]);
});

test("a signal stops a stalled body after a garbage collection too", async (dir) => {
  plant(dir, { f: "old" });
  await using server = serve(() => [...CUT, STALL]);
  const code = `const collecting = setInterval(gc, 50);
    const giveUp = setTimeout(() => Deno.exit(9), 10_000);
    await T.download("${server.url}", "f", { signal: AbortSignal.timeout(700) }).catch((error) => T.echo(error.name));
    clearInterval(collecting);
    clearTimeout(giveUp);`;
  assertEquals(await printed(dir, code, { flags: ["--allow-all", "--v8-flags=--expose-gc"] }), "TimeoutError\n");
  assertEquals(survey(dir), { f: "old" });
});
