// This tab's job on the server. It keeps the user's files, so that it can begin again if the
// server has let the job go.

import { fetchJson } from "../js/words.js";

const post = (body) => ({ method: "POST", body: JSON.stringify(body) });

export class Job {
  constructor() {
    Object.assign(this, { files: new Map(), queue: Promise.resolve() });
    this.open();
    window.addEventListener(
      "pagehide",
      () => this.path && navigator.sendBeacon(`${this.path}/close`),
    );
  }

  /** The server's process gets ready while the user chooses a file. */
  open() {
    this.sent = new Map();
    this.opened = fetchJson("jobs", post({})).then(({ job }) => (this.path = `jobs/${job}`));
    this.opened.catch(() => (this.opened = null));
    return this.opened;
  }

  /** One request at a time, each once the server has all the files. */
  inTurn(send) {
    const attempt = async () => {
      await (this.opened ?? this.open());
      for (const [slot, file] of [...this.files]) {
        if (this.sent.get(slot) === file) continue;
        const address = `${this.path}/uploads/${slot}?${new URLSearchParams({ name: file.name })}`;
        const outcome = await fetchJson(address, { method: "PUT", body: file });
        if (outcome.gone || outcome.error) return outcome;
        this.sent.set(slot, file);
      }
      return send();
    };
    const outcome = this.queue.then(async () => {
      const first = await attempt();
      if (!first.gone) return first;
      await this.open();
      return attempt();
    });
    this.queue = outcome.catch(() => {});
    return outcome;
  }

  /** `question()` is asked when the turn comes, and gives null if the reading is no longer wanted. */
  read(question) {
    return this.inTurn(() => {
      const asked = question();
      return asked ? fetchJson(`${this.path}/read`, post(asked)) : {};
    });
  }

  write(command, ending) {
    return this.inTurn(() => fetchJson(`${this.path}/write`, post({ command, ending })));
  }

  /** `hear` gets each event, and the last is returned. Aborting `signal` ends the server's process. */
  solve(question, hear, signal) {
    return this.inTurn(async () => {
      const response = await fetch(`${this.path}/solve`, { ...post(question), signal });
      if (!response.headers.get("content-type").includes("ndjson")) return response.json();
      const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
      let [rest, event] = ["", null];
      for (let part = await reader.read(); !part.done; part = await reader.read()) {
        const lines = (rest + part.value).split("\n");
        rest = lines.pop();
        for (const line of lines) hear((event = JSON.parse(line)));
      }
      return event;
    });
  }

  stop() {
    return fetchJson(`${this.path}/stop`, post({}));
  }

  /** `kind` is "files" for a download, or "pictures" for a page to show. */
  address(kind, name) {
    return `${this.path}/${kind}/${encodeURIComponent(name)}`;
  }
}
