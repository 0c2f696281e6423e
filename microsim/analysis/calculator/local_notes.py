"""Write the calculator's notes on a province's own rules and pension base."""

from microsim.analysis.calculator.calculator import Calculator
from microsim.files.shipped.provinces import province_label, published
from microsim.law.employee import local
from microsim.support.groups import PUBLIC
from microsim.support.i18n import Words


def local_notes(calculator: Calculator, uses_its_base: bool, lang: str = "en") -> list[str]:
    if not (province := calculator.resolved.scenario.province.name):
        return []
    words, notes = Words(lang, "provinces"), []
    if calculator.occupation != PUBLIC:
        formula, (year, month) = local.local_formula(province), divmod(local.transition_before(province), 12)
        kind = next((name for name, usual in local.USUAL_FORMULA.items() if formula[name] != usual), "indexed")
        rules = {
            "month": words("month", year=year, month=month + 1),
            "rate": f"{100 * calculator.law.transitional_rate:.3g}%",
            "formula": words(f"formula_{kind}", months=f"{formula['own_index_months']:.0f}"),
        }
        notes.append(words("local_rules", province=province_label(province, lang), **rules))
    if uses_its_base:
        known, year = published("pension_calc_base")[province].dropna(), calculator.dates.retirement_month // 12
        nearest = min(max(year, known.index[0]), known.index[-1])
        kind = "base_published" if nearest == year else "base_estimated"
        source = words(kind, year=year, known_year=nearest, yuan=f"{known[nearest]:,.0f}")
        notes.append(words.sentences(source, words("base_provisional") if abs(year - known.index[-1]) <= 1 else ""))
    items = words("list_gap").join(map(words, [*local.left_out(province), "left_out_rounding"]))
    return [*notes, words("left_out", items=items)]
