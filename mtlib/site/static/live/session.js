// A running form: it sends the fields to Python, and shows what comes back.

const megabytes = (bytes) => (bytes / 1e6).toFixed(0);
const DOING = {
  run: "Computing…",
  numbered: "Drawing the numbered figures and tables…",
  zip: "Saving every figure and table…",
  report: "Writing the report…",
};

const styles = new URL("results.css", import.meta.url);
if (!document.querySelector("link[href*='live/results.css']")) {
  document.head.append(Object.assign(document.createElement("link"), { rel: "stylesheet", href: styles }));
}

/** Only HTML that mtlib wrote, and so escaped, is parsed. The page has its own copy of each id. */
function fromPython(html) {
  const { body } = new DOMParser().parseFromString(html, "text/html");
  for (const element of body.querySelectorAll("[id]")) element.removeAttribute("id");
  return [...body.childNodes];
}

function isInView(element) {
  const { top, bottom } = element.getBoundingClientRect();
  return top >= 48 && bottom <= innerHeight - 48;
}

// One Python serves every form on the page, and only the latest request of all.
let worker = null;
let latest = { id: 0 };

export class Session {
  #asked = null;

  constructor(live) {
    Object.assign(this, { live, form: live.form, fields: live.fields });
    this.output = live.panel.querySelector(".mt-output");
    this.more = this.output.querySelector(".mt-more");
    this.slots = Object.fromEntries([...this.output.querySelectorAll("[data-slot]")].map((x) => [x.dataset.slot, x]));
    live.panel.addEventListener("click", ({ target }) => {
      const button = target.closest("button");
      if (button?.dataset.task) this.#ask(button.dataset.task);
      if (button?.dataset.texts) this.#apply(button.dataset);
      if (button?.matches(".mt-stop")) {
        this.#end("Stopped.");
        this.status.focus({ preventScroll: true });
      }
    });
  }

  /** After Stop or a failure, only Run starts Python again. */
  changed() {
    if (worker) this.run();
    else if (this.#asked?.key !== this.#key()) this.#clear(() => true);
  }

  run(reveal = false) {
    const { key, refused, isDone } = this.#asked ?? {};
    if (key !== this.#key() || refused || !(isDone || (worker && this.#asked === latest))) this.#ask("run");
    if (reveal) this.#reveal();
  }

  #reveal() {
    const { top } = this.output.getBoundingClientRect();
    if (top < 48 || top > 0.6 * innerHeight) this.output.scrollIntoView({ behavior: "instant" });
  }

  /** A remedy's button. */
  #apply({ texts, asks }) {
    const named = (name) => this.fields.find((field) => field.name === name);
    for (const [name, text] of Object.entries(JSON.parse(texts))) named(name)?.set(text);
    named(asks)?.lift();
    this.live.changed();
    this.run(!asks);
    (named(asks)?.control ?? this.status).focus({ preventScroll: !asks });
  }

  #key() {
    return JSON.stringify(this.fields.map((x) => [x.text, x.file?.lastModified, x.file?.size]));
  }

  #clear(isWanted) {
    for (const slot of Object.values(this.slots).filter(isWanted)) this.#fill(slot);
    this.more.hidden = true;
  }

  /** Old results hold their places until new ones come, so that the page does not jump. */
  #outdate() {
    const old = { run: ".mt-results > *", numbered: ".mt-numbered" }[this.#asked.task];
    for (const slot of old ? this.output.querySelectorAll(old) : []) slot.classList.add("mt-stale");
  }

  #fill(slot) {
    slot.replaceChildren();
    slot.classList.remove("mt-stale");
    delete slot.dataset.builtIn;
  }

  #ask(task) {
    const doing = worker ? DOING[task] : "Starting Python…";
    this.#asked = latest = { id: latest.id + 1, session: this, task, key: this.#key() };
    (worker ??= Session.#start()).postMessage({
      id: latest.id,
      request: {
        situation: this.form.dataset.situation,
        task,
        texts: Object.fromEntries(this.fields.map((field) => [field.name, field.text])),
      },
      files: this.fields.filter((x) => x.file).map((x) => [x.name, x.file]),
      mostBytes: +this.form.dataset.mostBytes,
      isForMany: Boolean(this.form.closest(".mt-calculator")),
    });
    this.#reportIn(task === "run" ? this.output : this.more);
    if (task === "run") {
      this.#clear((slot) => slot === this.slots.numbered);
      this.more.querySelector("[data-task=numbered]")?.removeAttribute("hidden");
    }
    this.#outdate();
    this.#state("busy", doing);
  }

  static #start() {
    const own = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    own.onmessage = ({ data }) => own === worker && latest.session.#receive(data);
    own.onerror = (event) => latest.session.#end("", `Python could not start. ${event.message ?? "Reload the page."}`);
    return own;
  }

  /** Work is reported beside the button that asked for it, since results can be long. */
  #reportIn(panel) {
    if (this.status) this.#state("done", "");
    this.failure?.replaceChildren();
    [this.stopButton, this.progress, this.status, this.failure] = [".mt-stop", "progress", ".mt-status", ".mt-failure"].map(
      (selector) => panel.querySelector(selector),
    );
    this.failure.replaceChildren();
  }

  #state(state, said) {
    this.form.dataset.state = state;
    this.stopButton.hidden = this.progress.hidden = state !== "busy";
    for (const button of this.more.querySelectorAll("[data-task]")) button.disabled = state === "busy";
    this.progress.removeAttribute("value");
    this.status.textContent = said;
  }

  /** Python cannot be interrupted without headers that GitHub Pages does not send, so it is ended. */
  #end(said, failure = "") {
    worker?.terminate();
    worker = null;
    for (const slot of this.output.querySelectorAll(".mt-stale:not([data-built-in])")) this.#fill(slot);
    this.failure.textContent = failure;
    this.#state(failure ? "failed" : "stopped", said);
  }

  #receive(reply) {
    if (reply.kind === "failure") return this.#end("", reply.message);
    if (reply.id !== latest.id) return;
    switch (reply.kind) {
      case "download":
        this.status.textContent = `Downloading ${reply.what}, ${megabytes(reply.total)} MB…`;
        this.progress.value = reply.done / reply.total;
        break;
      case "doing":
        this.#state("busy", reply.message);
        break;
      case "warning":
        this.failure.textContent = reply.message;
        break;
      case "font": // Python will start again.
        this.#outdate();
        break;
      case "files":
        this.#showFiles(reply);
        break;
      case "errors":
        this.#asked.refused = true;
        this.#clear(() => true);
        this.#showErrors(reply.errors, reply.suggested);
        break;
      case "answer":
        this.#showErrors({}, reply.suggested);
        for (const { box, name } of this.fields) box.querySelector(".mt-unit")?.replaceChildren(reply.units[name]);
        if (this.fields.some((field) => field.isChanged)) this.#clear((slot) => "builtIn" in slot.dataset);
        this.#state("busy", "Drawing…");
        break;
      case "part":
        this.#show(this.slots[reply.slot], reply.html);
        break;
      case "file":
        Object.assign(document.createElement("a"), { href: reply.address, download: reply.name }).click();
        break;
      case "done":
        this.#finish();
    }
  }

  #show(slot, html) {
    // The answer comes twice if it is ready before the plotting libraries.
    if (slot.matches(".mt-stale, [data-slot=said], [data-slot=again]")) this.#fill(slot);
    slot.append(...fromPython(html));
  }

  #finish() {
    const { task, refused } = this.#asked;
    this.#asked.isDone = true;
    if (refused) {
      const marked = this.form.querySelector("[aria-invalid=true]:not([type=file])");
      return this.#state("refused", `There is no result${marked ? " until the marked field is put right" : " yet"}.`);
    }
    this.#clear((slot) => slot.matches(".mt-stale"));
    this.more.hidden = false;
    if (task === "numbered") this.more.querySelector("[data-task=numbered]").hidden = true;
    this.#state("done", task === "run" ? "Up to date. Each change runs by itself." : "Done.");
  }

  #showErrors(errors, suggested) {
    for (const field of this.fields) {
      const { box, control, name } = field;
      box.querySelector(".mt-error").replaceChildren(...fromPython(errors[name] ?? ""));
      control.setAttribute("aria-invalid", name in errors);
      if (name in errors) box.closest("details")?.setAttribute("open", "");
      else if (suggested.includes(name)) field.lift();
      else if (!field.isChanged && !box.contains(document.activeElement)) field.home?.replaceWith(box);
    }
    if (errors[""]) this.#show(this.slots.said, `<div class="mt-refusal">${errors[""]}</div>`);
    const first = this.form.querySelector(".mt-field .mt-error:not(:empty)");
    if (first) first.closest(".mt-field").scrollIntoView({ block: "nearest", behavior: "instant" });
    else if (errors[""] && !isInView(this.status) && !this.form.querySelector(".mt-lifted :focus")) this.#reveal();
  }

  #showFiles({ previews, ...lists }) {
    for (const field of this.fields) {
      const { box, control, text, name } = field;
      if (field.isFile && previews[name]) box.querySelector(".mt-preview").replaceChildren(...fromPython(previews[name]));
      if (!control.dataset.list || control === document.activeElement) continue;
      control.length = 1;
      for (const [value, label] of lists[control.dataset.list]) control.add(new Option(label, value));
      if (name.endsWith("_column")) control.add(new Option("No such column", '""'));
      field.text = text;
    }
  }
}
