// Runs mtlib, away from the page. An answer needs only NumPy and SciPy, so it comes first.

import { Python } from "./python.js";

const FILES = "/files";

let latest = 0;
let python;
const tell = (reply, id = latest) => postMessage({ ...reply, id });

// Lets a newer request in. A timer would be slowed in a tab that is not in front.
const pause = () =>
  new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });

/** The files' contents by field, or else the reply that says which cannot be read. */
async function read(files, mostBytes) {
  const contents = new Map();
  for (const [field, file] of files) {
    try {
      // One byte too many is enough for mtlib to refuse it.
      contents.set(field, new Uint8Array(await file.slice(0, mostBytes + 1).arrayBuffer()));
    } catch {
      const message = "This file has changed or moved since you chose it. Choose it again.";
      return { refusal: { kind: "errors", errors: { [field]: message }, suggested: [] } };
    }
  }
  return { contents };
}

/** Put the files in the current folder, which is only in this worker's memory. */
function place(contents, texts) {
  const { FS } = python.pyodide;
  const present = () => FS.readdir(FILES).filter((name) => name !== "." && name !== "..");
  FS.mkdirTree(FILES);
  FS.chdir(FILES);
  present().forEach((name) => FS.unlink(name));
  for (const [field, bytes] of contents) {
    if (present().includes(texts[field])) texts[field] = `${field} ${texts[field]}`;
    FS.writeFile(texts[field], bytes);
  }
}

/** Pass on each reply until a newer request comes. Returns the kind of the last. */
async function relay(replies, id) {
  let kind;
  for (const text of replies) {
    const reply = JSON.parse(text);
    kind = reply.kind;
    tell(reply, id);
    await pause();
    if (id !== latest) break;
  }
  return kind;
}

async function serve({ id, request, files, mostBytes }) {
  python ??= new Python(tell);
  const [entry, { contents, refusal }] = await Promise.all([python.entry, read(files, mostBytes)]);
  const isWanted = async () => (await pause(), id === latest);
  if (!(await isWanted())) return;
  if (refusal) return tell(refusal, id);
  place(contents, request.texts);
  const text = JSON.stringify(request);
  if (!python.canPlot) {
    if (request.task === "run") {
      tell({ kind: "doing", message: "Computing…" });
      if ((await relay(entry.before_plotting(text), id)) === "errors" || id !== latest) return;
    }
    await python.loadPlotting();
    if (!(await isWanted())) return;
  }
  if ((await relay(entry.respond(text, !python.hasFont), id)) !== "font") return;
  const warn = ({ message }) => tell({ kind: "warning", message: `Figures leave out Korean. ${message}` });
  await python.loadFont().catch(warn);
  if (!(await isWanted())) return;
  await relay(entry.respond(text), id);
}

let warming;

/** Get the other models ready, a step at a time, for as long as nobody waits. */
async function warm(id) {
  if (!python.canPlot) return;
  warming ??= (await python.entry).warm();
  while (id === latest && !warming.next().done) await pause();
}

onmessage = async ({ data }) => {
  latest = data.id;
  try {
    await serve(data);
    tell({ kind: "done" }, data.id);
    if (data.isForMany) await warm(data.id);
  } catch (error) {
    const cause = error.type ? error.message.trim().split("\n").pop() : (error.message ?? String(error));
    tell({ kind: "failure", message: error.isExplained ? cause : `Python failed: ${cause}` });
  }
};
