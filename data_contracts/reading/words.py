"""What people write in cells. Each is a pattern for a whole cell, in any case."""


def _any(words: str) -> str:
    """An underscore stands for a space, a hyphen, an underscore or nothing."""
    return f"(?:{'|'.join(words.split()).replace('_', '[ _-]?')})"


PIECE = _any(
    "ea each pcs? pce pieces? pi[eè]ces? nos? nr units? un u st stk st[uü]e?ck stuks? "
    "einheit(?:en)? eenheden unit[eé]s? uds? und unidad(?:es)? pzas? piezas?"
)
PACK = _any(
    "box(?:es)? bx drums? drm barrels? bbl cans? tins? pails? buckets? bags? sacks? rolls? rol "
    "reels? coils? spools? cartons? ctn cases? cs packs? pkg? pac packets? pkt pallets? pal "
    "bottles? btl tubes? jars? kegs? bundles? ibc sets? kits? pairs? pr dozens? doz dz fass "
    "kanister karton rolle packung dose eimer doos vat zak bo[iî]te f[uû]t bidon rouleau sac "
    "caja tambor bid[oó]n rollo bolsa paquete"
)
MEASURE = _any(
    "m mtrs? met(?:er|re)s? [mck]m m[23²³] ft feet foot yd l lt ltrs? lit(?:er|re)s? ml gal "
    "gallons? kgs? g lbs? oz t tons? tonnes?"
)
UNIT = rf"(?:{PIECE}|{PACK}|{MEASURE})\.?"

CURRENCY_CODE = (
    "(?:EUR|USD|GBP|CHF|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|RON|TRY|INR|JPY|CNY|RMB|KRW|SGD|HKD"
    "|THB|MYR|IDR|AED|SAR|MXN|BRL|ZAR)"
)
CURRENCY = rf"(?:[A-Z]{{0,2}}\p{{Sc}}|{CURRENCY_CODE}|(?i:kr\.?|fr\.|rs\.?|zł|euro?))"

YES = _any("1 x y yes true j ja wahr waar oui vrai s[ií]")
NO = _any("0 n no false nein falsch nee onwaar non faux")
NOTHING = (
    _any(
        r"-+ – — n[/.]?a\.? none nan nil null not_applicable not_replaced no_successor "
        r"no_replacement keine?r? geen n\.?v\.?t\.? aucune? n[ée]ant ningun[oa]"
    )
    + f"|{NO}"
)
DASH = r"\p{Sc}? *(?:-+|–|—)|nil"
"""How a spreadsheet's accounting format, or a storekeeper, writes 0."""

VOID = _any(
    "cancell?ed void(?:ed)? deleted revers(?:ed|al) rejected draft not_posted unposted "
    "storniert storno geannuleerd annul[ée]e? anulad[oa] cancelad[oa]"
)
RETIRED = _any(
    "obsolete discontinued inactive deleted end_of_life eol phased?_out do_not_(?:re)?order "
    "ausgelaufen veraltet inaktiv vervallen obsol[eè]te obsoleto descatalogado"
)
_UNUSABLE = _any(
    "blocked damaged? quarantined? scrap(?:ped)? reject(?:ed|s)? defect(?:ive|s)? faulty broken "
    "expired (?:on|q[ac]|quality)_hold hold held q[aci] quality "
    "(?:quality_)?inspection quality_control "
    "unserviceable u/s unusable unavailable not_(?:available|usable) non_(?:nettable|conforming) "
    "restricted(?:_use)? repair mrb condemned gesperrt sperr(?:bestand|lager) defekt besch[aä]digt "
    "quarant[aä]ne qualit[aä]tspr[uü]fung schrott geblokkeerd beschadigd quarantaine afgekeurd "
    "bloqu[eé]e? endommag[eé]e? d[eé]fectueux rebut contr[oô]le_qualit[eé] bloquead[oa] "
    "da[nñ]ad[oa] cuarentena defectuos[oa] caducad[oa] (?:control|inspecci[oó]n)_(?:de_)?calidad"
)
UNUSABLE = rf"(?:(?:in|under|awaiting|for|en) )?{_UNUSABLE}(?:[ _-]?(?:stock|goods|area|bin|\d+))?"
UNUSABLE += rf"|{_UNUSABLE} ?[(:-].*"
RESERVED = _any("reserved allocated committed picked reserviert gereserveerd r[eé]serv(?:[eé]|ado)")
INCOMING = _any("(?:in|en)_transit on_order ordered unterwegs onderweg en_tr[aá]nsito")
USABLE = _any(
    "available avail ok good new used serviceable usable unrestricted(?:_use)? free released "
    "active normal (?:in|out_of|low|over)_stock low reorder refurbished repaired overhauled own "
    "consignment frei(?:_verwendbar)? verf[uü]gbar vrij beschikbaar disponible libre.*"
)
KIND_OF_WORK = _any(
    "[pcbe]m wo so corrective preventive preventative predictive breakdown (?:un)?planned "
    "(?:un)?scheduled emergency urgent routine normal repair overhaul project shutdown warranty "
    "maintenance service inspection work_order internal external retail wholesale online"
)
