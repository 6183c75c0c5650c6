// Checks an exercise by the rule of mtlib.book.judging, with what mtlib wrote into the page.

{
  const TYPED = /^([$£€₩¥]?) ?([+-]?(?:inf(?:inity)?\b|∞|[\d.,][\d.,_ '’]*(?:e[+-]?\d+)?)) ?((?:[\p{L}%$£€₩¥/]\D*)?)$/u;

  /** The number under each decimal mark that fits it. */
  const readings = (text) =>
    /inf|∞/.test(text)
      ? [text[0] === "-" ? -Infinity : Infinity]
      : [".,", ",."].flatMap(([mark, gap]) => {
          const whole = `(\\d+|[1-9]\\d{0,2}([${gap} '’])\\d{3}(\\3\\d{3})*)`;
          const found = text.match(`^[+-]?(${whole}([${mark}]\\d*)?|[${mark}]\\d+)(e[+-]?\\d+)?$`);
          return found ? [Number(text.replaceAll(found[3] ?? "_", "").replace(mark, "."))] : [];
        });

  const digitsIn = (text, x) => {
    const digits = text.split("e")[0].replace(/\D/g, "").replace(/^0+/, "");
    return Math.abs(x) >= 100 && Number.isInteger(x) ? Math.max(digits.replace(/0+$/, "").length, 2) : digits.length;
  };
  const isClose = (a, b, tolerance) =>
    a === b || (isFinite(a - b) && Math.abs(a - b) <= tolerance * Math.max(Math.abs(a), Math.abs(b)));
  const roundsTo = (value, [x, digits]) =>
    x && isFinite(x) && Math.abs(value - x) <= 0.500001 * 10 ** (+x.toExponential(14).split("e")[1] + 1 - digits);

  const judge = (form, typed) => {
    const verdict = (kind) => [...form.querySelectorAll(`[data-kind=${kind}]`)].pop();
    const text = typed.replace(/ ?× ?10(?=[⁻⁰¹²³⁴-⁹])/, "e").normalize("NFKC").replaceAll("−", "-");
    const [, money, written = "", after] = TYPED.exec(text.trim().toLowerCase()) ?? [];
    const number = written.replaceAll("_", "").trim();
    let tries = readings(number).map((x) => [x, digitsIn(number, x)]);
    if (!tries.length || (money && after)) return verdict("unread");
    const [unit, own] = [(money || after).replace(/[\s.]/g, ""), form.dataset.unit];
    if (unit && !form.dataset.spellings.split(" ").includes(unit)) return verdict("unit");
    if (unit && !own) tries = tries.map(([x, digits]) => [x / 100, digits]);
    else if (own === "%" && !unit) tries.push(...tries.map(([x, digits]) => [x * 100, digits]));

    const [right, ...mistakes] = form.querySelectorAll("[data-near]");
    const isNear = (known, [x], tolerance = form.dataset.tolerance) => isClose(x, +known.dataset.near, +tolerance);
    const fits = (known, each) => roundsTo(+known.dataset.near, each);
    const rounded = tries.filter((each) => fits(right, each));
    const isEnough = (each) => isNear(right, each, form.dataset.enough) && !mistakes.some((x) => fits(x, each));
    if (tries.some((each) => isNear(right, each)) || rounded.some(isEnough)) return right;
    const made = mistakes.find((x) => tries.some((each) => isNear(x, each)));
    if (rounded.length && !made) return verdict("close");
    return made ?? mistakes.find((x) => tries.some((each) => each[1] > 1 && fits(x, each))) ?? verdict("wrong");
  };

  for (const form of document.querySelectorAll("form.mt-answer")) {
    const [input, said] = [form.querySelector("input"), form.querySelector(".mt-status")];
    input.oninput = () => said.replaceChildren();
    form.onsubmit = (event) => {
      event.preventDefault();
      const verdict = judge(form, input.value);
      form.dataset.verdict = verdict.dataset.kind;
      said.replaceChildren(verdict.content.cloneNode(true));
      if (said.textContent.includes("\\(")) window.MathJax?.typesetPromise?.([said]);
    };
  }
}
