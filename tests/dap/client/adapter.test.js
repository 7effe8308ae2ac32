// For each language, takes a sample that fails and checks the adapter against `gvdebug run --json`.
const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { test } = require("node:test");
const { DebugClient } = require("@vscode/debugadapter-testsupport");

const SAMPLES = path.resolve(__dirname, "../../../samples");
const LANGUAGES = ["vl", "gft", "icl", "rot", "jrw"];
const THREAD = { threadId: 1 };

function gvdebug(...words) {
  const { error, stdout } = spawnSync("gvdebug", words, { encoding: "utf8" });
  assert.ifError(error);
  return stdout;
}

function failingSample(language) {
  for (const name of fs.readdirSync(path.join(SAMPLES, language)).sort()) {
    const program = path.join(SAMPLES, language, name);
    const { failure } = name.endsWith(`.${language}`) ? JSON.parse(gvdebug("run", program, "--json")) : {};
    if (failure?.causes.length) return { program, failure };
  }
  assert.fail(`no sample of ${language} fails`);
}

async function connect(t) {
  const client = new DebugClient("gvdebug", "dap", "gvdebug");
  client.defaultTimeout = 60_000;
  await client.start();
  t.after(() => client.stop());
  return client;
}

/** Make a request that moves, and return the reason for the stop with the innermost frame. */
async function move(client, request) {
  const [stopped] = await Promise.all([nextEvent(client, "stopped"), request()]);
  const { body } = await client.stackTraceRequest({ ...THREAD, levels: 1 });
  return { reason: stopped.body.reason, ...body.stackFrames[0] };
}

// The client's own `waitForEvent` leaves a timer running that would keep Node alive.
function nextEvent(client, name) {
  return new Promise((resolve) => client.once(name, resolve));
}

function launch(client, options) {
  const configured = nextEvent(client, "initialized").then(() => client.configurationDoneRequest());
  return move(client, () => Promise.all([configured, client.launch(options)]));
}

function scratch(t, name) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "gvdebug-"));
  t.after(() => fs.rmSync(folder, { recursive: true }));
  return path.join(folder, name);
}

for (const language of LANGUAGES) {
  test(`${language}: from the entry to the failure, and back to its cause`, { timeout: 120_000 }, async (t) => {
    const { program, failure } = failingSample(language);
    const client = await connect(t);

    const entry = await launch(client, { program, stopOnEntry: true });
    assert.deepEqual([entry.reason, entry.source.path], ["entry", program]);
    assert.equal((await move(client, () => client.stepInRequest(THREAD))).reason, "step");
    const back = await move(client, () => client.stepBackRequest(THREAD));
    assert.deepEqual([back.line, back.column], [entry.line, entry.column]);

    const stop = await move(client, () => client.continueRequest(THREAD));
    assert.deepEqual([stop.reason, stop.line, stop.column], ["exception", failure.line, failure.column]);
    const info = (await client.exceptionInfoRequest(THREAD)).body;
    assert.equal(info.exceptionId, failure.rule);
    assert.ok(info.description.includes(failure.condition));
    assert.ok(info.description.includes(failure.causes[0].message));

    const { scopes } = (await client.scopesRequest({ frameId: stop.id })).body;
    const derivation = scopes.find((scope) => scope.name === "Derivation");
    const { variables } = (await client.variablesRequest({ variablesReference: derivation.variablesReference })).body;
    assert.match(variables[0].name, /^✗/);

    const { line } = failure.causes[0];
    const set = await client.setBreakpointsRequest({ source: { path: program }, breakpoints: [{ line }] });
    assert.ok(set.body.breakpoints[0].verified);
    const cause = await move(client, () => client.reverseContinueRequest(THREAD));
    assert.deepEqual([cause.reason, cause.line], ["breakpoint", line]);
  });
}

test("a recording serves its own source", { timeout: 120_000 }, async (t) => {
  const { program, failure } = failingSample("vl");
  const recording = scratch(t, "bug.gvrec");
  gvdebug(program, "--batch", "--ex", "goto end", "--record", recording);
  const client = await connect(t);
  const stop = await launch(client, { program: recording });
  assert.deepEqual([stop.reason, stop.line], ["exception", failure.line]);
  const { body } = await client.sourceRequest({ sourceReference: stop.source.sourceReference });
  assert.equal(body.content, fs.readFileSync(program, "utf8"));
});

test("an endless loop can be paused and watched", { timeout: 120_000 }, async (t) => {
  const program = scratch(t, "endless.vl");
  fs.writeFileSync(program, "int i := 0;\nwhile (true) {\n  i := i + 1;\n}\n");
  const client = await connect(t);
  await launch(client, { program, stopOnEntry: true, maxSteps: 1e12 });
  await client.continueRequest(THREAD);
  const stop = await move(client, () => client.pauseRequest(THREAD));
  assert.equal(stop.reason, "pause");
  const { dataId } = (await client.dataBreakpointInfoRequest({ name: "i", frameId: stop.id })).body;
  await client.setDataBreakpointsRequest({ breakpoints: [{ dataId }] });
  const write = await move(client, () => client.continueRequest(THREAD));
  assert.deepEqual([write.reason, write.line], ["data breakpoint", 3]);
});
