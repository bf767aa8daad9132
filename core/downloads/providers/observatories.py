"""The providers of solar indices. Each index has its sources, in the order in which they are tried."""

from ionotrend.core.downloads.service import Remote, Service

NOBEYAMA = Service(
    "Nobeyama",
    "For science and education, with credit.",
    "F30 from the Nobeyama Radio Polarimeters (NoRP), which the Solar Science Observatory of the National Astronomical "
    "Observatory of Japan operates, and whose data the consortium for NoRP scientific operations verifies. Shimojo, M. "
    "and Iwai, K. (2023), Geoscience Data Journal 10, 114–129.",
)
BREMEN = Service(
    "Bremen",
    "No terms are stated; give credit.",
    "The composite MgII index from the Institute of Environmental Physics, University of Bremen. "
    "See Snow et al. (2014).",
)
LISIRD = Service(
    "LISIRD",
    "Open, with credit to LASP and to the series' makers.",
    "Indices through LISIRD, at LASP, University of Colorado. Lyman-α: Machol, J. et al. (2019), "
    "doi:10.1029/2019EA000648, and doi:10.25980/ZR1T-6Y72. Its F30 is from CLS and Nobeyama, and its MgII from Bremen.",
)
# Its policy is that a client stops at any answer but 200, redirects included.
CELESTRAK = Service(
    "CelesTrak",
    "At most one request in three hours.",
    "F10.7 from Natural Resources Canada, through CelesTrak, https://celestrak.org/SpaceData/",
    insist=False,
)
GFZ = Service(
    "GFZ",
    "CC BY 4.0, and CC BY-NC 4.0 for its sunspot numbers.",
    "F10.7 from Natural Resources Canada, and Ap, through GFZ Potsdam. "
    "Matzka, J. et al. (2021), doi:10.1029/2020SW002641.",
)
LATIS = "https://lasp.colorado.edu/lisird/latis/dap/"

SOURCES = {
    "F30": (
        Remote(NOBEYAMA, "https://solar.nro.nao.ac.jp/norp/data/daily/TYKW-NoRP_dailyflux.txt"),
        Remote(LISIRD, f"{LATIS}cls_radio_flux_f30.csv"),
    ),
    "MgII": (
        Remote(BREMEN, "https://www.iup.uni-bremen.de/gome/solar/MgII_composite.dat"),
        Remote(LISIRD, f"{LATIS}bremen_composite_mgii.csv"),
    ),
    "Lyman-alpha": (Remote(LISIRD, f"{LATIS}composite_lyman_alpha.csv"),),
    "F10.7": (
        Remote(CELESTRAK, "https://celestrak.org/SpaceData/SW-Last5Years.txt", "SW-Last5Years.txt"),
        Remote(GFZ, "https://kp.gfz.de/app/files/Kp_ap_Ap_SN_F107_since_1932.txt"),
    ),
}
