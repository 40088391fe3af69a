"""A small GTFS feed, and variations on it."""

import zipfile
from io import BytesIO

MONDAY = "2024-05-13"
CALLS = "trip_id,arrival_time,departure_time,stop_id,stop_sequence"
WEEK = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date"

# Two lines meet at the station B. The stop E is 111 m from D.
FILES = {
    "agency": "agency_name,agency_timezone\nLines,Europe/Oslo\n",
    "stops": """stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station
A,Alpha,60.0,10,,
B,Beta,60.1,10,1,
B1,Beta,60.1,10,0,B
B2,Beta,60.1,10.0001,0,B
C,Gamma,60.2,10,,
D,Delta,60.3,10,,
E,Delta,60.301,10,,
""",
    "routes": "route_id,route_short_name,route_long_name\nr,Red,\nb,,Blue line\n",
    "trips": "route_id,service_id,trip_id,trip_headsign\nr,week,red,Gamma\nb,week,blue,Delta\n",
    "stop_times": f"""{CALLS}
red,8:00:00,8:00:00,A,1
red,08:10:00,08:11:00,B1,2
red,08:20:00,08:20:00,C,3
blue,08:12:00,08:12:00,B2,1
blue,08:30:00,08:30:00,D,2
""",
    "calendar": f"{WEEK}\nweek,1,1,1,1,1,0,0,20240101,20241231\n",
}


def zipped(folder="", **changes):
    """The bytes of the feed, with some files replaced, or left out if None."""
    file = BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in (FILES | changes).items():
            if content is not None:
                archive.writestr(f"{folder}{name}.txt", content)
    return file.getvalue()
