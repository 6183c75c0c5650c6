// Downloads Pyodide and the wheels, with progress, and starts them in two stages.

const FOLDER = new URL("../../python/", import.meta.url);
const fromNetwork = fetch;

const explained = (message) => Object.assign(new Error(message), { isExplained: true });
const nameOf = (url) => String(url).split("/").pop();

async function get(url, counted = () => {}, options = {}) {
  try {
    const reply = await fromNetwork(url, { referrerPolicy: "no-referrer", ...options });
    if (!reply.ok) throw new Error(`the server answered ${reply.status}`);
    const chunks = [];
    const reader = reply.body.getReader();
    for (let read; !(read = await reader.read()).done; counted(read.value.length)) chunks.push(read.value);
    return new Uint8Array(await new Blob(chunks).arrayBuffer());
  } catch (error) {
    const cause = error instanceof TypeError ? "the connection failed or was blocked" : error.message;
    throw explained(`${nameOf(url)} could not be downloaded from ${url.host}: ${cause}. You can try again.`);
  }
}

async function check(url, bytes, file) {
  // Browsers offer hashes only over HTTPS, and on the reader's own machine.
  const digest = await crypto.subtle?.digest("SHA-256", bytes);
  const hex = digest && Array.from(new Uint8Array(digest), (x) => x.toString(16).padStart(2, "0")).join("");
  if (bytes.length !== file.bytes || (hex && hex !== file.sha256)) {
    throw explained(`${nameOf(url)} from ${url.host} is not the file that this book expects, so it was not run.`);
  }
}

/** Start fetching some files. Progress is told only once somebody waits for them. */
function download(what, files, tell) {
  const total = files.reduce((sum, file) => sum + file.bytes, 0);
  let [done, told, isAwaited] = [0, -Infinity, false];
  const counted = (bytes) => {
    done += bytes;
    if (isAwaited && done - told > total / 200) tell({ kind: "download", what, done: (told = done), total });
  };
  const all = Promise.all(
    files.map(async (file) => {
      const url = new URL(file.url, FOLDER);
      const bytes = await get(url, counted);
      await check(url, bytes, file);
      return [nameOf(url), bytes];
    }),
  );
  all.catch(() => {}); // Whoever waits for it is told.
  return async () => {
    isAwaited = true;
    counted(0);
    return new Map(await all);
  };
}

async function boot(files, info) {
  const take = (name) => {
    const bytes = files.get(name);
    files.delete(name);
    return bytes;
  };
  const load = (name) => import(URL.createObjectURL(new Blob([take(name)], { type: "text/javascript" })));
  // Pyodide would wait for ever on code that the browser cannot compile.
  if (!self.WebAssembly?.validate(files.get("pyodide.asm.wasm"))) {
    throw explained("This browser cannot run Python, because its WebAssembly is turned off or too old.");
  }
  // Pyodide gets the checked files when it asks for them, and can fetch nothing else.
  self.fetch = async (url) => {
    if (!files.has(nameOf(url))) throw new TypeError("Python has no network here");
    return new Response(take(nameOf(url)), { headers: { "Content-Type": "application/wasm" } });
  };
  const [{ loadPyodide }, asm] = await Promise.all(["pyodide.mjs", "pyodide.asm.mjs"].map(load));
  return loadPyodide({
    indexURL: FOLDER.href,
    createPyodideModule: asm.default,
    lockFileContents: { info, packages: {} },
    stderr: console.warn,
  });
}

export class Python {
  canPlot = false;
  hasFont = false;
  #font;
  #plots;
  #plotting;

  constructor(tell) {
    this.tell = tell;
    this.entry = this.#start();
  }

  // Unlike loadPackage, this leaves each compiled module alone until it is imported.
  #unpack(wheels) {
    const extractDir = this.pyodide.runPython("import site; site.getsitepackages()[0]");
    for (const bytes of wheels.values()) this.pyodide.unpackArchive(bytes, "wheel", { extractDir });
    wheels.clear();
    this.pyodide.runPython("import importlib; importlib.invalidate_caches()");
  }

  async #start() {
    const listed = await get(new URL("stages.json", FOLDER), undefined, { cache: "no-cache" });
    const { info, core, numbers, plots, font } = JSON.parse(new TextDecoder().decode(listed));
    const files = await download("Python", [...core, ...numbers], this.tell)();
    this.#plots = download("the plotting libraries", plots, this.tell);
    this.#font = font;
    this.tell({ kind: "doing", message: "Starting Python…" });
    this.pyodide = await boot(files, info);
    this.#unpack(files);
    // The reader's files go in the current folder, and none of them is to be imported.
    this.pyodide.runPython("import sys; sys.path.remove('')");
    return this.pyodide.pyimport("mtlib.browser.entry");
  }

  async loadFont() {
    const [bytes] = (await download("a Korean font", this.#font, this.tell)()).values();
    if (this.hasFont) return;
    this.pyodide.unpackArchive(bytes, "zip", { extractDir: "/fonts" });
    (await this.entry).add_font("/fonts/NanumGothic.ttf");
    this.hasFont = true;
  }

  loadPlotting() {
    return (this.#plotting ??= this.#plots().then((wheels) => {
      this.tell({ kind: "doing", message: "Starting the plotting libraries…" });
      this.#unpack(wheels);
      this.canPlot = true;
    }));
  }
}
