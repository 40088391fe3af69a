"""Small valid files for the fuzzer to start from, and words for it to splice in."""

import bz2
import gzip
import json
import lzma
import math
import tarfile
import zipfile
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import journeys as jn
from fuzz.targets import ELEMENTS, unsealed, workbook_of

_TABLE = "source,target,start,end,delay\na,b,1,9,2\nb,c,3.5,inf,0.25\n"
_ION = """m horizon +0
a range +0 +900 1 2 3
a contact -1 -1 1 1 0
a contact +0 +60 1 2 1000 0.9
@ +100
^ 2
a contact +0 +60 2 1 1000
c contact +0 2 1 500
d range * 2 3
"""
_FEED = """== agency
agency_timezone
Europe/Oslo
== stops
stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station
a,A,60,10,,
s,S,60.1,10,1,
b,S,60.1,10,0,s
c,S,60.101,10,0,s
d,D,60.102,10,,
== routes
route_id,route_short_name
r,1
== trips
route_id,service_id,trip_id,trip_headsign
r,w,x,D
r,v,y,
== stop_times
trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,stop_headsign
x,23:50:00,23:51:00,a,1,,
x,,,b,2,1,S
x,24:10:00,24:10:00,d,3,,
y,0:00:00,0:00:00,c,1,0,
y,0:05:00,0:05:00,a,2,0,
== calendar
service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date
w,1,1,1,1,1,1,1,20240101,20241231
== calendar_dates
service_id,date,exception_type
v,20240331,1
w,20240401,2
== frequencies
trip_id,start_time,end_time,headway_secs
y,8:00:00,9:00:00,1200
== transfers
from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_trip_id
s,s,2,60,
b,d,3,,
a,a,1,,x
"""
_SHEET = "".join(
    "<table:table-row>"
    + "".join(f"<table:table-cell office:value-type={cell}/>" for cell in row)
    + "</table:table-row>"
    for row in (
        [f'"string" office:string-value="{header}"' for header in ("u", "v", "t")],
        [
            '"string" office:string-value="a"',
            '"float" office:value="2"',
            '"time" office:time-value="PT08H30M00S"',
        ],
    )
)
_OMM = {
    "OBJECT_NAME": "RELAY 1",
    "NORAD_CAT_ID": 1,
    "EPOCH": "2025-03-01T00:00:00.000000",
    "MEAN_MOTION": 14.5,
    "ECCENTRICITY": 0.0005,
    "INCLINATION": 98,
    "RA_OF_ASC_NODE": 70,
    "ARG_OF_PERICENTER": 0,
    "MEAN_ANOMALY": 0,
    "BSTAR": 1e-5,
}
_TEXTS = {
    "csv": [
        _TABLE,
        'A title\n\n;From;To;Time (s);Delay (ms)\n0;"a;b";c;1.200,5;3\n# note\n1;c;d;2;4\n',
        "u\tv\tdeparture\tarrival\n1\t2\t13/05/24 2:56 PM\t14/05/24 1:00 AM\n",
        "u,v,t,end,latency\n'=a,b,2024-05-01T08:30:00.5+02:00,inf,1h 30min\n",
        "u,v,day,departure,arrival\na,b,2024-05-01,23:40,0:25\nB,b,2024-05-02,8 pm,25:10:30\n",
        "u,v,day,start,end,delay (min)\na,b,Tue,22:00,06:00,5\nb,c,Mon,9:00+1d,,1\n",
        "u,v,dep,eta\na,b,0.6666666666666666,1.3333333333333333\nb,c,0850,0910\n",
        'u v t duration\n"a b" c "May 1, 2024" 0:05:00\n',
        "satellite,station,AOS,LOS\na,b,2024-122T08:00:00,2024:366:08:10:00.5\n",
    ],
    "json": [
        '[{"from": "a", "to": "b", "time": 1.5, "x": [1]}, {"to": "c\\n", "from": 2, "time": 2}]',
        '{"u": 1, "v": 2, "dep": "23:40", "arr": "0:25"}\n'
        '{"u": 2, "v": 3, "dep": "25:10", "arr": null}',
        '{"nodes": [{"id": 1}], "links": [{"source": 1, "target": 2, "t": 3, "end": 4}]}',
    ],
    "breakpoints": [
        "u,v,breakpoint,delay\na,b,0,5\na,b,4,1\na,b,4,9\nb,c,0,2\n",
        "u,v,breakpoint,delay (s)\na,b,2024-05-01T08:00Z,60\na,b,2024-05-01T09:00Z,90\n",
    ],
    "snap": ["# u v t\n1 2 5\n2\t3\t9\n", "1,2,5\n2,3,9\n"],
    "tglib": ["0 1 2\n1 2 5 3\n"],
    "sociopatterns": ["t i j\n40 1 2\n", "40 1 2 A B\n60 2 3 B A\n"],
    "konect": [
        "% sym positive\n% 2 3 3\n1 2 1 5\n2 3 1 9\n",
        "% bip dynamic\n1 1 +1 5\n1 1 -1 7\n",
    ],
    "one": ["1.5 CONN p1 p2 up\n2 C M1 1 2 9\n3 CONN 2 1 down\n4 CONN 2 3 up wifi\n"],
    "ion": [
        _ION,
        '# node 1 is named "a"\n# node 2 is named "b"\n@ 2024/05/01-08:30:00\n'
        "a contact +0 2024/05/01-09:00:00 1 2 10\n",
        "a range +0 +50 1 977.1 1\na range +9 +70 977.1 1 2\na contact 0 +9 1 977.1 0\n"
        "a contact +9 +20 1 977.1 5\na position +0 1 2 3\n@ 0\nd contact -1 1 1\nq\n",
    ],
    "gtfs": [_FEED + "\n" * padding for padding in range(4)],
    "pycgr": ["a contact +00 +60 01 02 1 01\n"],
    "dtnsim": ["a contact +0.5 +60 1 2 100 20\na range +0 +60 1 2 1\n"],
    "hdtn": [
        '{"nodeNames": {"1": "a", "2": "b"}, "contacts": [{"source": 1, "dest": 2, '
        '"startTime": 0, "endTime": 60, "owlt": 1, "rateBitsPerSec": 8}]}',
        '{"contacts": [{"source": 1, "dest": 2, "startTime": 9, "endTime": 6.5}]}',
    ],
    "ccsds": [
        "source,destination,contact_start(s),contact_end(s),data_rate(bps),delay(s)\n"
        "a,b,0,-1,100,0.15\nb,c,9,5,100,2\n"
    ],
    "stk": [
        "Place-A-To-Satellite-B:  Access Summary Report\n\nA-To-B\n------\n"
        "  Access    Start Time (UTCG)    Stop Time (UTCG)    Duration (sec)\n  ------    ----\n"
        "  1   1 May 2024 08:00:00.000   1 May 2024 08:01:00.500   60.500\n\n"
        "Total Duration   60.500\n\nA-To-C\n------\nNo Access Found\n",
        'A-To-B\n"Access","Start Time (UTCG)","Stop Time (UTCG)","Range (km)"\n'
        "1,1 May 2024 08:00:00,1 May 2024 08:01:00,7\n",
    ],
    "gmat": [
        "Target: A\n\nObserver: B\nStart Time (UTC)   Stop Time (UTC)   Duration (s)\n"
        "01 May 2024 08:00:00.000   01 May 2024 08:01:00.000   60\n\nNumber of events : 1\n"
        "Observer: C\nThere are no contact events\nNumber of events : 0\n",
        "Target: A\nObserver  Start Time (ISO-YD)  Stop Time (ISO-YD)  Maximum Elevation (deg)\n"
        "---  ---\nB  2024-122T08:00:00.000  2024-122T08:01:00.000  12.5\n",
    ],
    "asabr": [
        "node 0 a # note\nnode 1 b 50\nenode 2 c\nvnode 3 d [1, 2]\ncontact 0 1 0 9 evl 10 1\n"
        "contact 1 2 0 9.5 10 1\ncontact 1 0 0 9 pbqd 10 1 [1, 2, 3]\n",
        "node 0 a node 1 b contact 0 1 0 9 seg rate [0 4 10, 4 9 20] delay [0 9 1,]\n"
        "contact 1 0 0 9 delay 0 2 1 delay 2 9 2 rate 0 9 5\n",
    ],
    "tvg": [
        '{"vertices": {"a": ["b"], "b": []}, "edges": [{"vertices": ["a", "b"], "contacts": '
        '[["a", "b", 1, 9.5, [[0, 0.5, [[0, 8, 0]]], [1, 1, [[1, 8, 1], [4, 0, 2]]]]]]}], '
        '"contact_type": "PredictedContact_v2"}',
        '{"contact_type": "Contact_v2", "edges": [{"contacts": [[1, 2, 0, 9, [[0, 8, 0.1, 1]]]]}]}',
    ],
    "gexf": [
        '<gexf><graph defaultedgetype="directed"><node id="a" start="0" end="9"/><edge source="a" '
        'target="b" weight="2"><spell start="1" endopen="5"/></edge></graph></gexf>',
        '<gexf><graph start="1" end="9"><attributes class="edge"><attribute id="0" title="time"/>'
        '</attributes><edge source="a" target="b"><attvalue for="0" value="3"/></edge>'
        "</graph></gexf>",
        '<?xml version="1.0" encoding="UTF-8"?><gexf><graph timezone="UTC">'
        '<node id="1" start="2024-01-01"/><edge source="1" target="2" type="mutual" '
        'intervals="[2024-05-01,2024-05-02]"/><edge source="2" target="3" '
        'timestamp="2024-05-03"/></graph></gexf>',
    ],
    "satellites": [
        ELEMENTS,
        ",".join(_OMM) + "\n" + ",".join(map(str, _OMM.values())),
        json.dumps([_OMM]),
    ],
    "stations": [
        "name,lat,lon,height (km),min_elevation\nKiruna,67.9N,21.1E,0.4,5\nPerth,-31.8,115.9,,\n",
        "0,Kiruna,67.9,21.1,400\n",
        '{"type": "FeatureCollection", "features": [{"type": "Feature", "properties": {"name": '
        '"Kiruna"}, "geometry": {"type": "Point", "coordinates": [21.1, 67.9, 400]}}]}',
    ],
    "messages": ["source,target,size,start,end\na,c,10,0,30\nb,c,1kB,2,\n", "a c\nb c\n"],
    "parquet": [
        '{"directed": true, "crossing": "whole", "closed": "both", "unit": "s", "period": '
        '[20, "s"], "nodes": ["a", "b"], "roles": ["source", "target", "start", "end", "delay"]}',
        '{"directed": true, "crossing": "whole", "closed": "both", "unit": null, "period": null, '
        '"nodes": null, "roles": ["source", "target", "start"], "min_waits": [["a", "inf"]]}',
    ],
}
_WORDS = (
    "0 -1 0.5 1,5 inf -inf nan 1e308 1e-320 1e18 4611686018427387904 9223372036854775807 0x1 "
    "-9223372036854775808 18446744073709551615 9007199254740993 0.1234567890123456789 +1e99 "
    "0001-01-01 9999-12-31T23:59:59Z 2024-05-01T08:30:00.123456789 2024/05/01-08:30:00 +99:99 "
    '9999999999h 5s null true [] {} [1] "" "a" \\ud800 \\u0000 ``` (ns) (day) &#0; <!DOCTYPE * '
    "start end date time delay arrival duration terminus endless_end weight rate rate_unit "
    "confidence contact range startopen timestamps slice \u0663 \u00b2 "
    "node vnode seg -To- Target: Observer: (UTC) AOS LOS satellite station 2023-366"
)
WORDS = [word.encode() for word in _WORDS.split()]
"""Values at the edges of what is valid, and names that have a meaning."""


def seeds() -> Iterator[tuple[str, bytes]]:
    """Each seed, after the name of its target."""
    for target, texts in _TEXTS.items():
        for text in texts:
            yield target, text.encode()
    table, archive = _TABLE.encode(), BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("table", table)
    wrapped = gzip.compress(table), bz2.compress(table), lzma.compress(table), archive.getvalue()
    yield "excel", workbook_of(_SHEET.encode())
    yield "sheet", _SHEET.encode()
    yield "folder", b"1\nx"
    for content in (_tar(), *wrapped, _TABLE.encode("utf-16"), _ION.encode("utf-8-sig")):
        yield "any", content
    with TemporaryDirectory() as folder:
        path = Path(folder, "graph")
        for graph in _graphs():
            jn.save(graph, path)
            yield "load", unsealed(path.read_bytes())


def _tar() -> bytes:
    file, content = BytesIO(), _TEXTS["konect"][0].encode()
    with tarfile.open(fileobj=file, mode="w", format=tarfile.USTAR_FORMAT) as archive:
        member = tarfile.TarInfo("x/out.x")
        member.size = len(content)
        archive.addfile(member, BytesIO(content))
    return file.getvalue()[:2048]


def _graphs() -> Iterator[Any]:
    build, noon = jn.EvolvingGraph.from_contacts, datetime(2024, 5, 1, 12, tzinfo=UTC)
    yield build([(1, 2, 5), (2, 3, 6)], delay=1, attributes={"rate": [1.5, 2]})
    yield build([("a", "b", 0, 9, 1), ("b", ("c", 1), 5, math.inf, 2)], directed=False)
    # So many windows a node that it is saved with a timeline.
    yield build([(t % 9, t * 2 % 7, 4 * t, 4 * t + 5, t % 3) for t in range(360)], directed=False)
    yield build([(1, 2, 0, 9)], period=20, node_presence=[(2, 0, 5)], volatile=True)
    yield build([(1, 2, 2 / 3), (2, 3, 4 / 3)], delay=2 / 3, period=24)
    yield build([("a", "b", noon.time())], delay="5min", period="1d")
    yield build([("a", "b", noon)], delay=timedelta(seconds=1))
    ridden = [("a", "b", 0), ("b", "c", 2), ("c", "a", 0, math.inf)]
    yield build(ridden, delay=1, min_wait={"b": 2}, trip=["x", "x", None], walk=[0, 0, 1])
    points = [(1, 2, 0, 5), (1, 2, 4, 1), (1, 2, 4, 9), (2, 3, 0, 2)]
    yield jn.TimeDependentGraph.from_breakpoints(points)
    yield jn.TimeDependentGraph.from_breakpoints(points, period=10, directed=False)
