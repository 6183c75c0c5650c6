// A form before it runs: its fields, its files and its address. A chapter loads nothing more.

class LiveForm {
  static #here = document.currentScript.src;
  #session;

  constructor(panel) {
    this.panel = panel;
    const form = (this.form = panel.querySelector("form"));
    const part = (selector) => panel.querySelector(selector);
    this.fields = [...form.querySelectorAll(".mt-field")].map((box) => new LiveField(box));
    this.files = this.fields.filter((field) => field.isFile);

    for (const field of this.fields) field.control.onchange = () => this.changed();
    for (const field of this.files) {
      field.control.onchange = () => this.give(field, field.control.files[0]);
      field.box.querySelector(".mt-remove").onclick = () => (this.give(field, null), field.control.focus());
      const cells = field.box.querySelector("textarea");
      cells.onchange = () => (this.#paste(field, cells.value), (cells.value = ""));
    }
    panel.ondrop = panel.onpaste = (event) => this.take(event);
    panel.ondragover = (event) => event.preventDefault();

    part(".mt-reset").onclick = () => {
      for (const field of this.fields) field.reset();
      this.changed();
    };
    part(".mt-share").onclick = async () => {
      const link = this.address(new URL(`calculator.html?situation=${form.dataset.situation}`, location));
      const left = this.fields.some((x) => !x.isShared && x.isChanged) ? " It holds nothing of your file." : "";
      const copied = await navigator.clipboard?.writeText(link).then(() => true, () => false);
      part(".mt-copied").textContent = (copied ? "The link is copied." : `Copy this link: ${link}`) + left;
    };
    form.onsubmit = (event) => (event.preventDefault(), this.run(true));
  }

  /** Take the values in the page's address. Returns whether it had any. */
  follow() {
    const asked = new URLSearchParams(location.search);
    const linked = this.fields.filter((field) => field.isShared && asked.has(field.name));
    for (const field of linked) field.set(asked.get(field.name));
    return linked.length > 0;
  }

  address(url) {
    for (const field of this.fields.filter((each) => each.isShared)) {
      if (field.isChanged) url.searchParams.set(field.name, field.text);
      else url.searchParams.delete(field.name);
    }
    return url;
  }

  /** A file or cells may land anywhere. Left to the browser, a file would replace the page. */
  take(event) {
    event.stopPropagation();
    const data = event.dataTransfer ?? event.clipboardData;
    const [text, under] = [data.getData("text/plain"), this.files.find((x) => x.box.contains(event.target))];
    const field = under ?? this.files[0];
    // Cells come first, since a spreadsheet copies a picture of them too.
    const areCells = /\S\s*\n\s*\S/.test(text) && (under || text.includes("\t"));
    if (field && areCells) this.#paste(field, text);
    else if (!data.files.length || (text && event.type === "paste")) return;
    else if (field) this.give(field, data.files[0]);
    event.preventDefault();
  }

  #paste(field, text) {
    if (text.trim()) this.give(field, new File([text], "pasted.txt"));
  }

  /** What was said of one file does not hold for another. */
  give(field, file) {
    const hadNone = !this.files.some((each) => each.file);
    field.hold(file);
    const hasAny = this.files.some((each) => each.file);
    for (const each of this.fields.filter((x) => "forAFile" in x.box.dataset)) {
      const isTheReaders = each.isShared && hasAny && (!hadNone || each.isChanged);
      if (!isTheReaders) each.text = hasAny ? each.box.dataset.forAFile : each.usual;
    }
    field.box.closest("details")?.setAttribute("open", "");
    this.changed();
  }

  changed() {
    for (const field of this.fields) field.mark();
    const url = this.address(new URL(location));
    if (!this.panel.closest(".mt-calculator")) url.hash = this.panel.id;
    history.replaceState(history.state, "", url);
    this.panel.querySelector(".mt-copied").replaceChildren();
    this.#session?.changed();
  }

  async run(reveal = false) {
    try {
      const { Session } = await import(new URL("session.js", LiveForm.#here));
      if (this.panel.isConnected) (this.#session ??= new Session(this)).run(reveal);
    } catch {
      this.panel.querySelector(".mt-failure").textContent =
        location.protocol === "file:"
          ? "A browser will not run Python from a page opened as a file. Use: python run.py serve"
          : "Part of this site could not be loaded. Check your connection, and reload the page.";
    }
  }
}

class LiveField {
  file = null;

  constructor(box) {
    this.box = box;
    this.control = box.querySelector("input, select");
    this.name = box.dataset.name;
    this.isFile = this.control.type === "file";
    this.isShared = !("private" in box.dataset);
    this.usual = this.text;
  }

  get text() {
    if (this.isFile) return this.file?.name ?? "";
    return this.control.type === "checkbox" ? String(this.control.checked) : this.control.value;
  }

  set text(text) {
    const { control } = this;
    // A choice that does not exist is kept, for Python to refuse in its own words.
    if (control.options && ![...control.options].some((x) => x.value === text)) control.add(new Option(text, text));
    if (control.type !== "checkbox") control.value = text;
    else control.checked = { true: true, false: false, "": false }[text.toLowerCase()] ?? control.defaultChecked;
  }

  get isChanged() {
    return this.text !== this.usual;
  }

  mark() {
    this.box.classList.toggle("mt-changed", this.isChanged);
  }

  /** Bring it out of its fold, and leave a mark to put it back at. */
  lift() {
    if (this.isFile || !this.box.closest("details")) return;
    this.box.before((this.home = new Comment()));
    this.box.closest("form").querySelector(".mt-lifted").append(this.box);
  }

  /** A value that the reader did not type must be seen. */
  set(text) {
    this.text = text;
    this.mark();
    if (this.isChanged) this.lift();
  }

  reset() {
    if (this.isFile) this.hold(null);
    else this.text = this.usual;
  }

  hold(file) {
    this.file = file ?? null;
    this.control.value = "";
    const link = this.box.querySelector(".mt-given a");
    URL.revokeObjectURL(link.href);
    link.parentNode.hidden = !file;
    if (file) Object.assign(link, { href: URL.createObjectURL(file), download: file.name, textContent: file.name });
    this.box.querySelector(".mt-preview").replaceChildren();
  }
}

if (!document.querySelector(".mt-calculator")) {
  const live = new LiveForm(document.querySelector(".mt-panel"));
  if (live.follow()) {
    live.panel.querySelector(".mt-copied").textContent = "The highlighted values came with your link. Press Run to see their results.";
  }
}
