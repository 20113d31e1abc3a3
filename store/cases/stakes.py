"""Ranking amounts in different currencies against each other.

The rates are rough and fixed. They only order the queue: no amount is ever shown converted.
"""

# Units to the euro. A currency that is not listed counts as one.
_ROUGH_RATES = {
    0.35: "BHD KWD",
    0.45: "OMR",
    0.85: "FKP GBP GIP JOD SHP",
    1.1: "BMD BSD PAB USD",
    1.6: "AUD BND CAD SGD",
    2: "AWG AZN BAM BBD BGN BZD NZD XCG",
    3: "BYN FJD GEL TND TOP WST XCD",
    4.5: "AED ILS MYR PEN PGK PLN QAR RON SAR TMT",
    7: "BOB BRL CNY DKK LYD TTD",
    10: "GTQ HKD MAD MOP NOK SBD SEK TJS",
    15: "BWP ERN GHS MVR SCR",
    22: "CUP CZK HNL MDL MXN NAD SLE STN SZL ZAR ZMW",
    40: "MRU NIO SRD THB TRY TWD UAH UYU",
    65: "AFN DOP EGP GMD MKD MUR MZN PHP",
    100: "ALL CVE INR KGS RSD RUB",
    150: "BDT DJF DZD ETB HTG ISK JMD JPY KES NPR VES VUV XPF",
    300: "GYD LKR LRD PKR YER",
    420: "AMD HUF KMF",
    600: "CRC KZT SDG SOS XAF XOF",
    1_000: "AOA CLP KPW",
    1_600: "ARS IQD KRW MWK NGN RWF",
    3_000: "BIF CDF MMK TZS",
    4_500: "COP KHR MGA MNT SSP UGX",
    9_000: "GNF PYG",
    14_000: "SYP UZS",
    18_000: "IDR",
    27_000: "LAK VND",
    100_000: "IRR LBP",
}
_RATES = {code: rate for rate, codes in _ROUGH_RATES.items() for code in codes.split()}
# With no currency, so large an amount without cents is most likely in a unit of little worth.
_SUSPECT_FROM, _SUSPECT_RATE = 10_000, 1_000


def weight(amount: float, currency: str) -> float:
    """Return an amount's rank in the queue, where a euro counts about as much as a litre."""
    if not currency and amount >= _SUSPECT_FROM and amount.is_integer():
        return amount / _SUSPECT_RATE
    return amount / _RATES.get(currency, 1)
