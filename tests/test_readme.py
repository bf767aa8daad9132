"""The README's real figures are those that a user gets, by default, from the real table and the provider's F30."""

import re

from samples import ROOT

from ionotrend.core import Terms, fit_trend, read_solar
from ionotrend.core.trend.breakdowns.magnetic import magnetic_effect
from ionotrend.core.trend.caveats import among_indices


def check(sentence, *found):
    """Each # in the README's sentence must be the number that was found, to the digits that it has there."""
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").replace("*", "").replace("−", "-").split())
    match = re.search(r"([-+]?\d+(?:\.\d+)?)".join(map(re.escape, sentence.split("#"))), readme)
    assert match, f"The README no longer says: {sentence}"
    for written, value in zip(match.groups(), found, strict=True):
        assert float(written) == round(value, len(written.partition(".")[2])), f"{match[0]}: {value}"


def in_kilohertz(fit):
    return [1000 * value for value in (fit.trend, *fit.interval)]


def test_the_readmes_figures_come_from_the_providers_file(real, shared):
    f30 = read_solar(shared / "samples" / "norp_daily.txt")
    fit, *others = (fit_trend(real, terms=Terms(proxy)) for proxy in ("F10.7", "sunspots", f30))
    check("The trend is # kHz/year (95% interval # to #) with F10.7", *in_kilohertz(fit))
    check("# with the sunspot number and # with F30", *(1000 * other.trend for other in others))

    together = fit_trend(real, terms=Terms(["F10.7", "sunspots", f30]))
    verdict = "significant" if together.p_value < 0.05 else "not significant"
    check(f"all three gives # (# to #), which is {verdict}", *in_kilohertz(together))

    found = among_indices(fit, {proxy.name: proxy for proxy in together.proxies}).to_dict()
    check("A drift of # sfu a decade in F10.7 would erase", abs(found["erasing_drift"]))
    check("drift apart by up to #", found["drift_between_proxies"])

    mended = fit_trend(real.masked("YG431", 2011, None).masked("MG560", 2011, None))
    check("from 2011 on, F10.7 gives #", 1000 * mended.trend)

    effect = magnetic_effect(real)
    limit = 1000 * effect.typical_rate * max(abs(effect.lower), abs(effect.upper))
    check("finds no effect (P = #), and rules out more than # kHz/year", effect.p_value, limit)
