"""The roles of a table's columns: angles, lists of pairs, further labels and `--columns`."""

import numpy as np
import pytest

import heursmith
from heursmith import InputError
from heursmith.problems.tsp.formats import matrix

PLACES = [[10.5, -20.25], [-0.51, 100.0]]
ROADS = [[0, 7, 2], [7, 0, 4], [2, 4, 0]]


@pytest.fixture
def read(write):
    return lambda text, **options: heursmith.read("tsp", write(text.replace("/", "\n")), **options)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("lat,lon/10.5,\u221220.25/\u22120.51,100", None),
        ("lat,lon/10.5 N,20.25 W/0.51S,100°E", None),
        ("lat;lon/N 10° 30,0';W 20° 15'/S 0° 30,6';O 100", None),
        ("lat,lon/10°30'00\"N,20°15\u203200\u2033W/0°30'36\"S,100°0'0\"E", None),
        ("lat,lon/10:30,-20:15:00/-0:30:36,100", None),
        ("lat,lon/10d30m0s,20d15m0sW/0d30m36s S,100d", None),
        ("lat,a,lon,b/10.5,N,20.25,W/0.51,S,100,E", None),
        ("lat,lon,Lat ref,Lon ref/10.5,20.25,north,west/-0.51,100,south,east", None),
        ("LatD,LatM,LatS,NS,LonD,LonM,LonS,EW/10,30,0,N,20,15,0,W/0,30,36,S,100,0,0,E", None),
        ("Lat (rad),lon_rad/0.183259571,-0.353429174/-0.008901179,1.745329252", None),
        ("lat,lon/rad,deg/0.183259571,-20.25/-0.008901179,100", None),
        ("Breite (Grad),Länge (Grad)/10.5,-20.25/-0.51,100", None),
        ("lat,side,lon/10.5,N,-20.25/0.51,S,100", "ns=side"),
        ("lat,size,lon/10.5,S,-20.25/-0.51,N,100", "ns="),
        ("a,b,c,x,y/10,30,-20.25,1,2/-0,30.6,100,3,4", "lat=a+b,lon=c"),
    ],
)
def test_ways_to_write_places(read, text, columns):
    instance = read(text, columns=columns)
    assert instance.metric == "SPHERE"
    assert instance.data == pytest.approx(np.array(PLACES))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("From,To,km/a,b,7/c,a,2/b,c,4", {}),
        ("Roads/origin;destination;fare/a;a;0/a;b;7/b;a;7/a;c;2/c;a;2/b;c;4/c;b;4", {}),
        ("p,q,km,min/a,b,1,7/a,c,1,2/b,c,1,4", {"columns": "from=p,to=q,distance=min"}),
        ("a b 7/a c 2/b c 4", {"layout": "pairs"}),
        ("km,,a,b,c/a,1 Elm St,0/b,2 Oak St,7,0/c,3 Ash St,2,4,0", {}),
        ("Week 12/,a,b,c/a,1 Elm St,0/b,2 Oak St,7,0/c,3 Ash St,2,4,0", {}),
        ("a,b,c,stop,remark/0,7,2,a,gate/7,0,4,b,yard/2,4,0,c,dock", {}),
        ("no,street,stop,a,b,c/1,Elm,a,0,7,2/2,Oak,b,7,0,4/3,Ash,c,2,4,0", {}),
        ("stop,zip,a,b,c/a,101,0,7,2/b,102,7,0,4/c,103,2,4,0", {"columns": {"name": "stop"}}),
    ],
)
def test_ways_to_write_distances(read, text, options):
    instance = read(text, **options)
    assert (instance.data.tolist(), instance.names) == (ROADS, ["a", "b", "c"])


def test_pairs_keep_their_direction_and_their_numbers(read):
    instance = read("from,to,time/10,2,5/2,10,6")
    assert (instance.data.tolist(), instance.names) == ([[0, 6], [5, 0]], ["2", "10"])


def test_a_stops_minutes_are_no_part_of_its_longitude(read):
    assert read("lat,lon,minutes/50,8,5/51,9,6").data.tolist() == [[50, 8], [51, 9]]


def test_the_reading_is_shown(read):
    instance = read("Kunde,E,N,kg/a,0,0,5/b,30,40,6", columns="name=1,x=E,y=N")
    assert instance.data.tolist() == [[0, 0], [30, 40]]
    assert instance.reading == (
        "names from column Kunde, x from column E, y from column N; not read: kg"
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,1/7,1/#NUM!,4/1,4", ":3: .* a spreadsheet's error"),
        ("#REF!,#REF!/7,1/7,4/1,4", ":1: .* a spreadsheet's error"),
        ("#REF!,7,2,9/7,0,4,5/2,4,0,6/9,5,6,0", ":1: .* a spreadsheet's error"),
        ("name,x,y/a,0,0/#NAME?,3,4", ":3: .* is a spreadsheet's error"),
        ("lat,zone,lon/10,N,20/11,S,21", "--columns ns=zone, or else ns="),
        ("lat,lon/10 E,20 N", ":2: '10 E' is not a latitude"),
        ("lat,lon/-10 N,20", ":2: '-10 N' is not a latitude"),
        ("lat,lon/10 5,20", ":2: a latitude must be like"),
        ("lat,latm,lon,lonm/10,5,20,5/,5,20,5", ":3: a latitude must be like"),
        ("lat,lon/10°75',20", ":2: .* is not a latitude"),
        ("lat (dd.mm),lon (dd.mm)/10.30,20.15", "cannot be read"),
        ("x (m),y (km)/1,2/3,4", "different units"),
        ("from,to,km,minutes/a,b,1,2", "--columns distance=km or distance=minutes"),
        (",a,b,c,all/a,0,7,2,9/b,7,0,4,11/c,2,4,0,6/all,9,11,6,26", ":5: .* row of totals"),
        ("from,to,km/a,b,1/a,c,2", "from 'b' to 'c' is missing"),
        ("from,to,km/a,b,1/a,b,2", ":3: .* was given before"),
    ],
)
def test_faults_and_doubts_are_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("text", ["km,stop,a,b", "km,a,b,c/d,9,5,6/|", "km,a/,9/b"])
def test_names_in_a_table_that_lacks_its_distances_are_refused(read, text):
    with pytest.raises(InputError, match=r"input\.txt"):
        read(text, columns="name=2", layout="matrix")


def test_a_large_bare_matrix_is_read_like_a_small_one(read, monkeypatch):
    text = "0,7,2.5,9/1,0,4,5/8,3,0,6/9,5,2,0"
    small = read(text)
    monkeypatch.setattr(matrix, "LARGE_TEXT", 0)
    with pytest.raises(InputError, match=r":2: .* is negative"):
        read(text.replace("1", "-1"))
    with pytest.raises(InputError, match="may number the cities"):
        read("0,1,2,3,4/1,0,7,2,9/2,7,0,4,5/3,2,4,0,6/4,9,5,6,0")
    monkeypatch.delattr(matrix, "find_grid")
    assert read(text).fingerprint == small.fingerprint
