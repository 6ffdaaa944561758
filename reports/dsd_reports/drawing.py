"""One finding as the report draws it, for another page. It has no script or inline style."""

from dsd_engine.finding import Finding
from dsd_reports.templating import environment


def render_drawing(finding: Finding, name: str, *, brief: bool = False) -> str:
    """`name` tells it from others on its page. A `brief` one leaves out the further listings."""
    template = environment().get_template("drawing.html")
    return template.render(finding=finding, name=name, brief=brief)


def drawing_style() -> str:
    return environment().get_template("drawing.css").render()
