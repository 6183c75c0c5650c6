"""A case's result in words. The terminal, the notebook and the report all show this one object."""

from collections.abc import Iterable
from dataclasses import dataclass

from mtlib._format import escaped
from mtlib.book.exhibits import publish


@dataclass(frozen=True)
class Answer:
    """What to do, and how far to trust it. All of it is plain text.

    Attributes:
        sentences: The decision, with its units and its reason, and then what follows from it.
        cautions: Whatever weakens it.
        misfit: Why the model does not suit the case, if it does not. It comes before the decision.
    """

    sentences: tuple[str, ...]
    cautions: tuple[str, ...] = ()
    misfit: str = ""

    def paragraphs(self) -> list[tuple[str, str]]:
        """Each paragraph's kind and text."""
        cautions = [("caution", f"Caution: {each}") for each in self.cautions]
        misfit = [("caution", f"Caution: {self.misfit}")] if self.misfit else []
        return [*misfit, *(("decision", each) for each in self.sentences), *cautions]

    def extended(
        self, sentences: Iterable[str], cautions: Iterable[str] = (), misfits: Iterable[str] = ()
    ) -> "Answer":
        """The same answer with more to say. Any new misfits come before its own."""
        misfit = " ".join([*misfits, self.misfit]).strip()
        return Answer((*self.sentences, *sentences), (*self.cautions, *cautions), misfit)

    def __str__(self) -> str:
        return "\n".join(text for _, text in self.paragraphs())

    def html(self) -> str:
        """The answer in a box."""
        body = "".join(f'<p class="mt-{kind}">{escaped(x)}</p>' for kind, x in self.paragraphs())
        return f'<div class="mt-decided tex2jax_ignore" id="your-answer">{body}</div>'

    def show(self) -> None:
        """Show the answer in the running notebook."""
        publish({"text/html": self.html(), "text/plain": str(self)})

    _ipython_display_ = show
