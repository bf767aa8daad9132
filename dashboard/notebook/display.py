"""Displays HoloViews objects in a notebook that has loaded no extension.

HoloViews' own display fetches its scripts from the internet, or keeps them in one cell's output, without which the
rest go blank. Here each output holds all that it needs, so it works offline and in a notebook that is opened again.
"""

import base64
import gzip
import json
from functools import cache
from typing import Any
from uuid import uuid4

import holoviews
from bokeh.embed import json_item
from bokeh.models import Plot, Widget
from bokeh.resources import Resources
from holoviews.core.dimension import LabelledData

HOOK = "html+js"  # the name under which `holoviews.extension` sets its own, which then replaces ours

# The scripts are run once for the whole page. They get a stand-in for the window, so that they leave alone any other
# Bokeh that the notebook has loaded.
OUTPUT = """<div id="{target}" style="overflow-x: auto; background: white"></div>
<script>
(async () => {{
  const unpack = (packed) => {{
    const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
    return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
  }};
  const load = async (packed) => {{
    const root = {{}};
    new Function(await unpack(packed)).call(root);
    return root.Bokeh;
  }};
  const Bokeh = await ((window.ionotrendBokeh ??= {{}})["{bundle}"] ??= load("{scripts}"));
  await Bokeh.embed.embed_item(JSON.parse(await unpack("{item}")), "{target}");
}})();
</script>"""


def display_offline() -> None:
    """Unless the user has loaded an extension, whose display is then left in charge."""
    if not holoviews.Store._display_hooks.get(HOOK):
        holoviews.Store.set_display_hook(HOOK, LabelledData, _output)


def _output(shown: Any) -> tuple[dict[str, str], dict[str, Any]] | None:
    if shown.traverse(specs=[holoviews.HoloMap]):  # its widgets need the extension
        return None
    figure = holoviews.render(shown, backend="bokeh")
    for plot in figure.select({"type": Plot}):
        plot.output_backend = "canvas"  # WebGL would need a further script
        if plot.sizing_mode == "fixed" and plot.frame_width:  # Bokeh warns of this pair, which HoloViews makes
            plot.sizing_mode = None
    has_widgets = any(figure.select({"type": Widget}))  # a layout's title is one
    components = ("bokeh", "bokeh-widgets") if has_widgets else ("bokeh",)
    item = json_item(figure)
    html = OUTPUT.format(
        target=f"plot-{uuid4().hex}",
        bundle=" ".join([item["version"], *components]),
        scripts=_scripts(components),
        item=_packed(json.dumps(item)),
    )
    return {"text/html": html}, {}


@cache
def _scripts(components: tuple[str, ...]) -> str:
    # Panel's models add their own scripts to `js_raw`, after Bokeh's.
    return _packed("\n".join(Resources("inline", components=list(components)).js_raw[: len(components)]))


def _packed(text: str) -> str:
    """A third of the size, and with no character that HTML could take for markup."""
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=6)).decode()
