"""What people call our columns, in English, German, Dutch, French and Spanish.

Each entry is a regular expression for a heading's key (see ``headings.key_of``): lower case, with
no accents, spaces, signs or linking words. Spaces separate the entries, and earlier ones win. Those
after ``LOOSE`` are tried only if a required column is missing otherwise.
"""

LOOSE = "~"


def _any(words: str) -> str:
    return f"(?:{'|'.join(words.split())})"


def _beside(words: str, companions: str) -> str:
    """For each of ``words``, an entry for it with a companion before or after it."""
    return " ".join(f"{companions}{word}|{word}s?{companions}" for word in words.split())


def _containing(words: str, unless: str) -> str:
    return f"{LOOSE} (?!.*{_any(unless)}).*{_any(words)}.*"


_NUMBER = _any(
    "no nr num numb?er nbr nummer numero n id code codigo cod cd ref reference referencia"
)
_NUMBERED = _NUMBER + "{1,2}"
_NAME = _any("name naam nom nombre")
_QUANTITY = _any(
    "qty qnty quantity quantities units menge anzahl aantal quantite qte cantidad cant"
)
_DATE = _any("date dt datum fecha datetime timestamp")
_DAYS = "(?:in|en)?" + _any("(?:calendar)?days? d (?:kalender)?tagen? tage? dagen jours? j dias?")
_WORKDAYS = "(?:in|en)?" + _any(
    "(?:work|working|business)days? (?:arbeits|werk)tagen? werkdagen joursouvr(?:es|ables) "
    "dias(?:habiles|laborables)"
)
_WEEKS = "(?:in|en)?" + _any("weeks? wks? w wochen? weken semaines? sem semanas?")
_MONTHS = "(?:in|en)?" + _any("months? mths? mos? m monat(?:en?)? maanden mnd mois mes(?:es)?")
_CURRENCY = "(?:in|en)?(?:eur|euros?|usd|gbp|chf|cad|aud|inr|mxn|sek|nok|dkk|pln|jpy)?"
_PARTS = (
    "sku (?:spare)?part material materiaal artikel item article articulo spare ersatzteil teile? "
    "onderdeel piece(?:rechange|detachee)? repuesto recambio pieza parte product produkt produit "
    "producto component stock"
)
_ISSUES = (
    "issued? consumed consumption used usage demand(?:ed)? withdrawn out sold sales shipped "
    "verbrauch entnahme abgang ausgabe bedarf absatz verbruikt? uitgifte uitgegeven vraag afzet "
    "consommee?s? consommation sortie demandee? vendue consumo consumida salida demanda vendida"
)
_LEAD_TIME = (
    "(?:avg|average|mean|supplier|vendor|purchase|purchasing|procurement|replenishment|total)?"
    + _any(
        "leadtime lt deliverytime lieferzeit wiederbeschaffungszeit beschaffungszeit wbz "
        "lieferfrist levertijd levertermijn doorlooptijd "
        "delai(?:livraison|appro|(?:re)?approvisionnement|fournisseur)? "
        "(?:plazo|tiempo)(?:entrega|reposicion|aprovisionamiento|suministro) plazo"
    )
)
_SPREAD = _any(
    "sd std stde?v stddev standarddeviation sigma standardabweichung standaardafwijking ecarttype "
    "desviacion(?:estandar|tipica)?"
)
_MIN = _any("min minimum minimal minimale mindest minimo minima mini")
_MAX = _any("max maximum maximal maximale hochst maximo maxima maxi")
_LEVEL = _any("level stock stocklevel qty quantity bestand voorraad niveau nivel")
_NOW = _any("current actual existing aktueller? huidige? actuel")
_REORDER_POINT = (
    "reorder(?:point|level)|orderpoint|rop|meldebestand|bestellpunkt|bestel(?:punt|niveau)|"
    "(?:point|seuil)(?:commande|reapprovisionnement)|punto(?:pedido|reorden)"
)
_LOW = f"{_NOW}?(?:{_REORDER_POINT}){_NOW}? {_NOW}?(?:{_LEVEL}?{_MIN}|{_MIN}{_LEVEL}){_NOW}?"
_HIGH = f"{_NOW}?orderupto(?:level)? {_NOW}?(?:{_LEVEL}?{_MAX}|{_MAX}{_LEVEL}){_NOW}?"
_UNIT = _any(
    "units?(?:measure(?:ment)?)? uom um (?:mengen)?einheit eenheid unite(?:mesure)? "
    "unidad(?:medida)? udm"
)
_LOCATIONS = (
    "(?:warehouse|whse|wh) storeroom lager magazijn magasin entrepot almacen bodega "
    "(?:stock|storage)?loc(?:ation)? site plant depot store branch standort werk lagerort "
    "locatie vestiging emplacement ubicacion centro sucursal"
)
_COUNT = _any(f"count anzahl aantal nombre {_NUMBER}")
_TASKS = (
    "task maintenance wartung aufgabe taak onderhoud tache intervention tarea mantenimiento job"
)
_TYPE = _any("type typ art soort tipo kind")
_OTHER_AMOUNTS = "hand stock min max avg average forecast value cost price balance receiv date open"

COMMON = {
    "sku": (
        f"sku uniqueid {_beside(_PARTS, _NUMBERED)} pn nsn matnr matn[ro] artn[ro] sachnummer "
        f"stockkeepingunit {_PARTS.removesuffix(' stock').replace(' ', 's? ')}s? "
        f"internalreference referenceinterne referencia reference ref code codigo "
        f"{_beside('(?:spare)?part item product material artikel', _NAME)} "
        "rowlabels zeilenbeschriftungen rijlabels etiquetteslignes etiquetasfila "
        + _containing(
            "sku partn[ou] itemn[ou] itemcode artikeln materialn", "suppl vendor manuf mfr oem"
        )
        + " id no nr"
    ),
    "location": " ".join(
        f"{_NUMBER}?{word}{_NUMBER}? {word}{_NAME}" for word in _LOCATIONS.split()
    ),
    "date": (
        f"{_DATE} ds "
        + _beside(
            "issued? usage demand consumption actual posting transaction trans txn trx movement "
            "buchung entnahme verbrauch bewegung boeking uitgifte verbruik mutatie transactie "
            "sortie consommation mouvement comptable comptabilisation salida consumo movimiento "
            "contable contabilizacion transaccion ship(?:ped|ping|ment)? invoice sales? delivery "
            "liefer rechnung factuur facture factura document doc beleg order required",
            _DATE,
        )
        + " (?:issued|posted|used)(?:on|at) "
        + _containing("date datum fecha when time created posted", "update lead last birth")
    ),
    "year": "year|yr|jahr|jaar|annee|an|ano|anio calendaryear|kalenderjahr",
    "month": (
        "(?:year|jahr|jaar|annee|ano)?(?:month|monat|maand|mois|mes)(?:year|jahr|jaar|annee|ano)? "
        f"yyyymm|calendarmonth|month(?:start|end|ending|{_NUMBER}|{_NAME}) period[eo]?|zeitraum"
    ),
    "week": (
        "(?:year|iso|calendar|kalender|jaar)?(?:week|wk|woche|kw|semaine|semana)"
        f"(?:start|starting|commencing|ending|end|{_NUMBER})?"
    ),
    "day": "day|tag|dag|jour|dia",
    "quantity": (
        f"{_beside(_ISSUES, _QUANTITY)} {_QUANTITY}|hoeveelheid y "
        f"{_ISSUES.replace(' ', 's? ')} "
        f"(?:total|actual|monthly|weekly|daily|net|order)(?:{_QUANTITY}|demand|usage) "
        + _beside("transaction trans movement invoiced delivered order(?:ed)? required", _QUANTITY)
        + " pieces|pcs|stuck|stueck|stuckzahl|stk|stuks|unidades|unites|piezas "
        + _containing(
            "qty quantit menge aantal cantidad demand usage consum verbrauch verbruik",
            _OTHER_AMOUNTS,
        )
        + " count|nombre"
    ),
    "transaction_id": (
        f"(?:transaction|trans|txn|movement|transaktions|transactie|transaccion){_NUMBER}"
        f"|{_NUMBER}(?:transaction|transaccion|mouvement|movimiento)"
    ),
    "unit": f"{_UNIT} (?:base|basis|stock|stocking|issue){_UNIT}|{_UNIT}(?:base|stock) me",
    "movement": (
        f"{_beside('movement transaction trans txn entry bewegung buchung mutatie', _TYPE)} "
        f"{_beside('transactie mouvement movimiento transaccion issue', _TYPE)} "
        "movement|mouvement|movimiento|vorgang"
    ),
    "type": f"(?:doc|document|voucher){_TYPE} {_TYPE}",
    "returned": f"{_QUANTITY}?(?:return(?:s|ed)?|retouren?|retours|devoluciones){_QUANTITY}?",
    "status": "(?:line|order|transaction)?(?:status|statut|estado|etat) state",
    "cancelled": "(?:is)?(?:cancell?ed|void(?:ed)?)|storniert|storno|geannuleerd|annulee?|anulado",
    "inflow": (
        f"{_QUANTITY}(?:in|received)|(?:in|received){_QUANTITY}|in|received|receipts?|"
        "zugang(?:smenge)?|ontvangst|entrees?|entradas?"
    ),
    "description": (
        "(?:part|item|material|product|artikel|short)?"
        "(?:description|desc|descr|bezeichnung|beschreibung|kurztext|benennung|omschrijving|"
        "beschrijving|designation|libelle|descripcion|denominacion)(?:article|articulo|producto)? "
        f"(?:part|item|material|product|artikel)?{_NAME}"
    ),
    "lead_time_days": _beside(_LEAD_TIME, _DAYS) + " planneddeliverytime|planlieferzeit",
    "lead_time_weeks": _beside(_LEAD_TIME, _WEEKS),
    "lead_time_months": _beside(_LEAD_TIME, _MONTHS),
    "lead_time_workdays": _beside(_LEAD_TIME, _WORKDAYS),
    "lead_time": _LEAD_TIME,
    "lead_time_sd_days": f"(?:{_LEAD_TIME}{_SPREAD}|{_SPREAD}{_LEAD_TIME}){_DAYS}?",
    "supplier": (
        "(?:main|primary|preferred|default|haupt)?"
        f"(?:supplier|vendor|lieferant(?:en)?|leverancier|fournisseur|proveedor)"
        f"(?:{_NAME}|{_NUMBER})?|(?:{_NAME}|{_NUMBER})(?:fournisseur|proveedor)"
    ),
    "unit_cost": " ".join(
        _any(words) + _CURRENCY
        for words in (
            "unitcost cost(?:perunit|each) stue?ckkosten kostprijs coutunitaire cost[eo]unitario",
            "(?:standard|std|average|avg|movingaverage|purchase|last)(?:unit)?(?:cost|price) "
            "costprice (?:einkaufs|einstands|standard|ek)preis inkoopprijs prixachat preciocompra",
            "unitprice price(?:perunit|each) (?:stu(?:e)?ck|einzel)preis (?:stuks?|eenheids)prijs "
            "prijsperstuk preisprostuck prixunitaire(?:ht)? preciounitario unitvalue",
            "cost kosten cout cost[eo]",
            "price preis prijs prix precio",
        )
    ),
    "price_unit": "priceunit|preiseinheit|prijseenheid|uniteprix|unidadprecio",
    "criticality": (
        "criticality(?:class|code)?|kritikalita(?:e)?t|kriticiteit|criticiteit|criticite|"
        "criticidad critical|kritisch|kritiek|critique|critico|ved"
    ),
    "min_order_quantity": (
        f"moq|{_MIN}(?:order|bestell?|afname)(?:{_QUANTITY}|size|hoeveelheid)?|{_MIN}lot(?:size)?|"
        f"{_QUANTITY}{_MIN}(?:commande|pedido)|(?:commande|pedido|lote){_MIN}|"
        f"{_MIN}commande|mindestlosgrosse"
    ),
    "order_multiple": (
        f"(?:order|{_QUANTITY})?multiple(?:commande)?|pack(?:age|aging)?(?:size|{_QUANTITY})|"
        "roundingvalue|rundungswert|verpackungseinheit|vpe|(?:bestel)?veelvoud|verpakkingseenheid|"
        "conditionnement|multiplo(?:pedido)?"
    ),
    "active_from": (
        "(?:active|valid)(?:from|since)|(?:introduction|launch)date|introduced|(?:aktiv|gultig)"
        "(?:ab|seit)|(?:actief|geldig)(?:vanaf|sinds)|actifdepuis|activodesde|fechaalta"
    ),
    "replaced_by": (
        "(?:replaced|supers?[sc]eded)by(?:part|item|sku)?|(?:successor|replacement)(?:part|item|sku)?"
        f"{_NUMBER}?|ersetztdurch|nachfolger|nachfolge(?:artikel|material|teil)|vervangendoor|"
        "opvolger|remplacee?par|remplacant|(?:reemplazado|sustituido)por|sustituto"
    ),
    "last_order_date": "last(?:time)?buy(?:date)?|ltb(?:date)?",
    "service_until": "end(?:service|support)(?:date)?|serviceende?|supportuntil",
    "current_min": _LOW,
    "current_max": _HIGH,
    "reorder_point": _LOW,
    "order_up_to_level": _HIGH,
    "method": "forecast(?:ing)?method",
    "review_days": f"review(?:period|interval){_DAYS}",
    "fill_rate": "(?:target)?fillrate(?:target)?|lieferbereitschaft(?:sgrad)?",
    "cycle_service": "(?:target)?(?:cycleservice(?:level)?|csl)(?:target)?",
    "service_level": (
        "(?:target|ziel)?(?:service(?:level|grad|graad|niveau)|(?:taux|niveau)service|nivelservicio)"
        "(?:target|cible|objetivo)?"
    ),
    "on_hand": (
        f"(?:{_QUANTITY}|stock|inventory)?onhand(?:{_QUANTITY}|stock)?|qoh|soh "
        f"(?:{_QUANTITY}(?:in|en)?|in|en|current|physical|actual|closing)?(?:stock|inventory)"
        f"(?:{_QUANTITY}|level|balance|actuel|physique|actual|fisico)? "
        "(?:lager|ist|aktueller)?bestand|(?:huidige|fysieke|actuele|op)?voorraad|existencias? "
        "(?:current)?balance|inventario unrestricted(?:use)?(?:stock)?|freiverwendbar "
        f"{LOOSE} {_QUANTITY} (?:{_QUANTITY}|stock)?(?:available|disponible){_QUANTITY}?"
    ),
    "on_order": (
        f"{_QUANTITY}?onorder{_QUANTITY}?|open(?:orders?|pos?){_QUANTITY}?|bestellbestand|"
        "offenebestell(?:ungen|menge)|inbestelling|inbestellung|(?:qte|quantite)?encommande|"
        "commandesencours|enpedido|pedidospendientes|pendienterecibir "
        f"{_QUANTITY}?(?:ordered|bestellt|besteld|commandee?|pedido|incoming|duesin){_QUANTITY}?"
    ),
    "backorders": (
        f"{_QUANTITY}?(?:on)?backorder(?:s|ed)?{_QUANTITY}?|backlog|duesout|(?:liefer)?ru(?:e)?ckstande?|"
        "nalevering(?:en)?|reliquats?|pendienteservir|pedidosatrasados"
    ),
    "ordered": (
        _beside(
            "(?:purchase)?order(?:ed)? po purchase bestell? commande pedido orden compra", _DATE
        )
        + " ordered(?:on|at)|bestelltam|besteldop|commandee? ordered|bestellt|besteld|pedido"
    ),
    "received": (
        _beside(
            "(?:goods)?recei(?:pt|ved) grn? actualdelivery delivered arrival (?:waren)?eingang "
            "ontvangst reception recepcion",
            _DATE,
        )
        + " (?:received|delivered)(?:on|at)|(?:geliefert|erhalten)am|(?:ontvangen|geleverd)op "
        "received|delivered|wareneingang|geliefert|erhalten|ontvangen|geleverd|recue?|recibido "
        + _beside("delivery liefer lever livraison entrega", _DATE)
    ),
    "task": (
        f"{_beside(_TASKS, _TYPE)} (?:maintenance|wartungs|onderhouds)(?:task|aufgabe|taak) "
        f"{_TASKS} {_beside(_TASKS, _NUMBER)} {_beside(_TASKS, _NAME)} jobplan|jpnum"
    ),
    "count": (
        "count|anzahl|aantal|nombre "
        f"{_beside('tasks? jobs? aufgaben taken taches tareas', _COUNT)} "
        f"{_QUANTITY} number|numero|tasks|jobs"
    ),
    "until": (
        "(?:valid)?until|validto|expir(?:es|y|ation)(?:date)?|enddate|(?:gu(?:e)?ltig)?bis|"
        "(?:geldig)?tot|einddatum|(?:valable)?jusquau|datefin|(?:valido)?hasta|fechafin"
    ),
    "reason": (
        "reason|grund|begru(?:e)?ndung|reden|raison|motif|motivo|razon|justification "
        "comments?|notes?|remarks?|kommentar|bemerkung|opmerking|commentaire|comentario"
    ),
    "factor": (
        "(?:conversion|umrechnungs|omreken|conversie)?(?:factor|faktor|facteur)(?:conversion)?|"
        "conversion|coefficient|multiplier"
    ),
    "base_unit": f"(?:base|basis|stock|to){_UNIT}|{_UNIT}(?:base|stock) to",
    "activity": (
        f"{_beside('activity vorgang activiteit activite actividad', _NUMBER)} "
        "activity|aktivitat|vorgang|activiteit|activite|actividad "
        f"task{_NUMBER} task (?:activity|task){_NAME}"
    ),
    "duration_days": f"(?:duration|dauer|duur|duree|duracion){_DAYS}?",
    "predecessors": (
        "predecessors?|dependson|vorga(?:e)?nger|voorgangers?|predecesseurs?|predecesor[ae]s?"
    ),
    "probability": "probability|prob|chance|wahrscheinlichkeit|kans|probabilite|probabilidad",
    "order_cost": (
        f"(?:order(?:cost|price)|bestell?kosten|coutcommande|cost[eo]pedido){_CURRENCY} "
        f"unit(?:cost|price){_CURRENCY}"
    ),
    "emergency_cost": (
        "(?:(?:emergency|rush)(?:cost|price)|(?:eil|notfall|spoed)kosten|couturgence|"
        f"cost[eo]urgencia){_CURRENCY}"
    ),
    "delay_days": f"(?:delay|verzo(?:e)?gerung|vertraging|retard|retraso){_DAYS}?",
}

BY_TABLE = {
    "maintenance": {
        "date": f"{_DATE} "
        + _beside(
            "actual completion completed planned plan scheduled due task start wartung onderhoud "
            "prevue? intervention prevista mantenimiento",
            _DATE,
        )
        + " termin "
        + _containing("date datum fecha", "update")
    },
    "task_parts": {"quantity": f"{_QUANTITY}(?:per(?:task|job))? " + COMMON["quantity"]},
    "units": {"unit": f"(?:from|alt|alternative|alternativ|purchase|order){_UNIT} {_UNIT} from"},
}

HELPERS = {
    "demand": (
        "year",
        "month",
        "week",
        "day",
        "movement",
        "type",
        "status",
        "cancelled",
        "inflow",
        "returned",
    ),
    "maintenance": ("year", "month", "week", "day"),
    "parts": ("lead_time", "lead_time_workdays", "price_unit", "service_level"),
}
"""Columns that are not stored, but help to fill those that are."""

AMOUNT_WORDS = _any(f"{_QUANTITY} {_ISSUES} actuals? count pcs")
UNITS_OF_TIME = {_DAYS: 1.0, _WORKDAYS: 1.4, _WEEKS: 7.0, _MONTHS: 30.4375}
