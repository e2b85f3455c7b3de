"""Small made-up files: one storm that crosses 180 degrees, in each format."""

import io
import tarfile
import zipfile

CMA = """66666 0001    3 0005 0001 0 6 Alpha                              20200101
2001080100 1 150 1795 1000      18
2001080106 2 155 1805  990       0   20
2001080112 3 160 1815  980      36
66666 0000    1 0005 0000 0 6 Alpha(-)1                          20200101
2001080112 1 170 1800 1002       0
"""
JMA = """66666 0105  003 0005 0105 0 6                ALPHA              20200101
01080100 002 2 150 1795 1000     035     00000 0000 00000 0000
01080106 002 3 155 1805  990     000
01080112 002 3 160 1815  980     070     00000 0000 00000 0000         #
"""
HURDAT2 = """CP052001,              ALPHA,      3,
20010801, 0000,  , TS, 15.0N, 179.5E,  35, 1000, -999, -999,
20010801, 0600,  , TS, 15.5N, 179.5W, -99,  990, -999, -999,
20010801, 1200, L, HU, 16.0N, 178.5W,  70,  980, -999, -999,
"""
ATCF = """WP, 05, 2001080100,   , BEST,   0, 150N, 1795E,  35, 1000, TS,
WP, 05, 2001080106,   , BEST,   0, 155N, 1795W,   0,  990, TS,  34, NEQ,
WP, 05, 2001080106,   , BEST,   0, 155N, 1795W,   0,  990, TS,  50, NEQ,
WP, 05, 2001080112,   , BEST,   0, 160N, 1785W,  70,  980, TY, 0, , 0, 0, 0, 0, 0, 0, 0, 0, 0, W, 0, , 0, 0, ALPHA, D,
"""
IBTRACS = """SID,SEASON,BASIN,NAME,ISO_TIME,LAT,LON,WMO_WIND,WMO_PRES,TRACK_TYPE,USA_WIND,USA_PRES
 ,Year, , , ,degrees_north,degrees_east,kts,mb, ,kts,mb
2001213N15180,2001,NA,ALPHA,2001-08-01 00:00:00,15.0,179.5,35, ,main,40,1000
2001213N15180,2001,NA,ALPHA,2001-08-01 06:00:00,15.5,-179.5, , ,main,60,990
2001213N15180,2001,NA,ALPHA,2001-08-01 12:00:00,16.0,-178.5,70, ,main,80,980
2001213N17180,2001,NA,ALPHA,2001-08-01 12:00:00,17.0,-178.5,20, ,spur-merge,20,1000
"""
TRACKS = {"CMA": CMA, "JMA": JMA, "HURDAT2": HURDAT2, "ATCF": ATCF, "IBTrACS": IBTRACS}


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return out.getvalue()


def tarred(files):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w") as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return out.getvalue()
