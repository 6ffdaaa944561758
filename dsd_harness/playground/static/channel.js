/** Asks one kind of question, and delivers only the answer to the latest. */
export class Channel {
  #path;
  #deliver;
  #pending = new AbortController();

  /** `deliver` gets the server's answer, or `{error}`. */
  constructor(path, deliver) {
    this.#path = path;
    this.#deliver = deliver;
  }

  /** Hanging up also makes the server end the work. */
  cancel() {
    this.#pending.abort();
  }

  async ask(question) {
    this.cancel();
    this.#pending = new AbortController();
    const { signal } = this.#pending;
    let answer;
    try {
      const headers = { "Content-Type": "application/json" };
      const body = JSON.stringify(question);
      answer = await (await fetch(this.#path, { method: "POST", headers, body, signal })).json();
    } catch {
      answer = { error: "the server does not answer; is dsd playground still running?" };
    }
    if (!signal.aborted) this.#deliver(answer);
  }
}
