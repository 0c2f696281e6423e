"""`microsim scenarios`."""

import microsim
from microsim.cli import options
from microsim.cli.printing import say
from microsim.support.i18n import Words


def scenarios(lang: options.Lang = "en") -> None:
    """List the shipped scenarios."""
    table = microsim.scenarios()
    for name, description in table.itertuples(index=False):
        say(f"{name:{table['name'].str.len().max()}}  {Words(lang).description(name, description)}")
