"""The tables that a template file may have, and the keys of each."""

RATINGS = ("voltage", "current", "power", "frequency", "speed", "mass")
UNITLESS = ("serial_number", "year")
MASSES = ("gross_mass", "tare", "other_mass")
NAMING = ("manufacturer", "owner", "brand", "company", "model", "type", "product")
MONTHS = "january february march april may june july august september october november december"
TABLES = {
    "meter": """volume net_volume gross_volume totaliser_before totaliser_after totaliser date time
        start finish product ticket_number meter_id temperature corrected_to ignore""",
    "words": "litres gallons other_units products",
    "receipt": """total due grand subtotal net gross amount including excluding tax summary rounding
        discount saved tip service cash card given change count other filler refund conversion
        carried fuel grade price""",
    "header": "company street contact tax_id title",
    "dates": "purchase other instrument",
    "notices": """void declined training pro_forma reminder quotation day_report statement payslip
        order_confirmation delivery_note cart correction fault expense_form""",
    "paper": "page of invoice",
    "plate": " ".join((*RATINGS, *MASSES, *UNITLESS, *NAMING, "ignore")),
    "units": " ".join((*RATINGS, "ignore")),
    "months": MONTHS,
    "currencies": "",  # keyed by ISO 4217 code
}
