// The calculator: it shows one situation's form at a time, and runs it unasked.

{
  const calculator = document.querySelector(".mt-calculator");
  const chooser = calculator.querySelector(".mt-situations");
  const first = calculator.querySelector("[data-shows]");
  const waiting = [...calculator.querySelectorAll("template")].map((x) => x.content.firstElementChild);
  const pages = new Map([first, ...waiting].map((page) => [page.dataset.shows, page]));
  const forms = new Map();
  let live;

  const show = (name) => {
    calculator.querySelector("[data-shows]").replaceWith(pages.get(name));
    if (!forms.has(name)) forms.set(name, new LiveForm(pages.get(name).querySelector(".mt-panel")));
    live = forms.get(name);
    chooser.elements.situation.value = name;
  };

  chooser.onchange = ({ target }) => {
    show(target.value);
    history.replaceState(history.state, "", live.address(new URL(`?situation=${target.value}`, location)));
    live.run();
  };
  document.ondragover = (event) => event.preventDefault();
  document.ondrop = document.onpaste = (event) => live.take(event);

  const asked = new URLSearchParams(location.search).get("situation");
  show(pages.has(asked) ? asked : first.dataset.shows);
  live.run(live.follow());
}
