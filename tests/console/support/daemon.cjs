// A real daemon, and the graphs that the tests give it.

const { execFileSync, spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");

const ROOT = path.resolve(__dirname, "../../..");
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !name.startsWith("TWOHOP_")),
);

class Daemon {
  /** Starts it on free loopback ports, and kills it when the test ends. */
  static async start(t, ...flags) {
    // On a host of its own, so that no other socket takes the port during a restart.
    const daemon = Object.assign(new Daemon(), { flags, http: "127.0.6.1:0" });
    t.after(() => daemon.kill());
    await daemon.launch();
    return daemon;
  }

  /** After the first time, this starts it with an empty graph at the same URL. */
  async launch() {
    const listen = this.flags.some((flag) => flag.startsWith("--listen="))
      ? []
      : ["--listen=127.0.0.1:0"];
    const ports = [...listen, "--metrics-listen=off"];
    const flags = ["--in-memory", ...ports, `--http-listen=${this.http}`, ...this.flags];
    this.process = spawn(`${ROOT}/build/bin/twohopd`, flags, { env });
    this.ended = once(this.process, "exit");
    let log = "";
    await new Promise((resolve, reject) => {
      this.process.stderr.on("data", (text) => {
        log += text;
        if (log.includes(" serving ")) resolve();
      });
      this.ended.then(() => reject(new Error(log)), reject);
    });
    this.address = log.match(/listening on (\S+),/)[1];
    this.url = log.match(/http:\S+/)[0];
    this.http = new URL(this.url).host;
  }

  async kill() {
    this.process.kill("SIGKILL");
    await this.ended;
  }

  cli(words, input = "") {
    const command = ["--server", this.address, ...words];
    const options = { input, env, cwd: ROOT, encoding: "utf8", stdio: "pipe" };
    return execFileSync(`${ROOT}/build/bin/twohop`, command, options);
  }

  /** The rows that the command line gives, to compare the console with. */
  rows(...words) {
    return this.cli(["--json", ...words])
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  }

  ids(...words) {
    return this.rows(...words).map(({ vertex }) => vertex);
  }

  /** Takes pairs of ids, which may hold anything. */
  async insert(pairs) {
    const edges = { sources: pairs.map(([u]) => u), targets: pairs.map(([, v]) => v) };
    const headers = { "Content-Type": "application/json" };
    const request = { method: "POST", headers, body: JSON.stringify({ edges, settle: true }) };
    const response = await fetch(`${this.url}twohop.v1.GraphService/Insert`, request);
    if (!response.ok) throw new Error(await response.text());
  }

  /** Takes edges such as "a b". */
  ingest(edges, ...flags) {
    this.cli([...flags, "ingest", "--no-header", "-"], `${edges.join("\n")}\n`);
  }
}

/** A folder that goes when the test ends. */
function tempFolder(t) {
  const folder = fs.mkdtempSync(`${os.tmpdir()}/twohop-`);
  t.after(() => fs.rmSync(folder, { recursive: true, maxRetries: 10 }));
  return folder;
}

// a, b and c make a triangle. d is joined to b and c, e to c, and f to d.
const EDGES = ["a b", "a c", "b c", "b d", "c d", "c e", "d f"];

async function smallGraph(t, ...flags) {
  const daemon = await Daemon.start(t, ...flags);
  daemon.ingest(EDGES);
  return daemon;
}

async function accounts(t) {
  const daemon = await Daemon.start(t);
  daemon.cli(["ingest", "docs/data/accounts.csv"]);
  return daemon;
}

/** The graph of docs/investigating.md. */
async function fraudRing(t) {
  const daemon = await Daemon.start(t, "--directed", "--window=30d", "--clock=event");
  daemon.cli(["ingest", "docs/data/activity.csv"]);
  daemon.cli(["tag", "fraud", "--from", "docs/data/known-fraud.csv", "--header"]);
  return daemon;
}

/** What `make` gives for each number below `count`, in one list. */
const each = (count, make) => Array.from({ length: count }, (_, i) => make(i)).flat();

module.exports = { Daemon, EDGES, accounts, each, fraudRing, smallGraph, tempFolder };
