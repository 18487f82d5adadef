"""Made-up events in the layouts of real programs. A header ends in a line feed and a bar."""

import datetime as dt
import re

import numpy as np
import pytest

SECONDS = np.array([0, 7.25, 65.5, 3700.003, 40000.9, 40003, 90000.045])
START = dt.datetime(2024, 3, 13, 23, 58, 50, 120000, dt.UTC)
MESSAGES = [
    "go",
    "job 4 done, at last",
    'said "hi" to 10.0.0.1',
    "x",
    "took 12.5 s; ok | fine",
    "GET /a 200",
    "it is 5 past",
]

# Each with the seconds to which it cuts the times.
LAYOUTS = {
    "apache": (
        '{ip} - - [{t:%d/%b/%Y:%H:%M:%S} +0100] "GET /a?b=1,2 HTTP/1.1" 200 {i} "-" '
        '"Mozilla/5.0 (X11; Linux, like {m})"',
        1,
    ),
    "apache vhost": (
        'www.a.com:80 {ip} - bob [{t:%d/%b/%Y:%H:%M:%S} -0500] "GET / HTTP/1.1" 200 5{i}',
        1,
    ),
    "apache error": ("[{t:%a %b %d %H:%M:%S.%f %Y}] [core:error] [pid 1{i}] {m}", 0.001),
    "nginx error": ("{t:%Y/%m/%d %H:%M:%S} [error] 12#12: *{i} {m}, client: {ip}, server: x", 1),
    "syslog": ("{t:%b %e %H:%M:%S} box sshd[{i}]: {m}", 1),
    "syslog pri": ("<34>{t:%b %e %H:%M:%S} box su: {m}", 1),
    "rfc5424": ("<165>1 {t:%Y-%m-%dT%H:%M:%S}.{ms}Z host app - ID47 - {m}", 0.001),
    "journal": (
        "-- Logs begin at Mon 2024-01-01 10:00:00 UTC, end at Tue 2024-04-02 10:00:00 "
        "UTC. --\n|{t:%b %d %H:%M:%S.%f} box systemd[1]: {m}",
        0.001,
    ),
    "journal full": ("{t:%a %Y-%m-%d %H:%M:%S} CET box systemd[1]: {m}", 1),
    "journal unix": ("{e:.6f} box systemd[1]: {m}", 0.001),
    "log4j": ("{t:%Y-%m-%d %H:%M:%S},{ms} INFO  [main] org.a.B: {m}", 0.001),
    "log4j level first": ("INFO  [main-{i}] {t:%Y-%m-%d %H:%M:%S},{ms} B.java:12 - {m}", 0.001),
    "log4j date": ("{t:%d %b %Y %H:%M:%S},{ms} WARN {m}", 0.001),
    "logback clock": ("{t:%H:%M:%S}.{ms} [main] INFO a.B - {m}", 0.001),
    "kafka": ("[{t:%Y-%m-%d %H:%M:%S},{ms}] INFO {m} (kafka.a)", 0.001),
    "py csv": ("{t:%Y-%m-%d %H:%M:%S},{ms},INFO,word", 0.001),
    "glog": ("I{t:%m%d %H:%M:%S.%f}    {i} main.go:12] {m}", 0.001),
    "glog year": ("W{t:%Y%m%d %H:%M:%S.%f} 12{i} main.cc:12] {m}", 0.001),
    "logcat": (
        "--------- beginning of main\n|{t:%m-%d %H:%M:%S}.{ms}  1702  23{i} D Window: {m}",
        0.001,
    ),
    "hdfs": ("{t:%y%m%d %H%M%S} 14{i} INFO dfs.DataNode$P: {m}", 1),
    "spark": ("{t:%y/%m/%d %H:%M:%S} INFO executor.A: {m}", 1),
    "bgl": (
        "- {e:.0f} {t:%Y.%m.%d} R02-M1-N0 {t:%Y-%m-%d-%H.%M.%S.%f} R02-M1 RAS KERNEL INFO {m}",
        0.001,
    ),
    "thunderbird": (
        "- {ei} {t:%Y.%m.%d} dn228 {t:%b %-d %H:%M:%S} dn228/dn228 crond[2915]: {m}",
        1,
    ),
    "hpc": ("1346{r} node-246 unix.hw state_change.unavailable {ei} 1 {m}", 1),
    "health": ("{t:%Y%m%d-%-H:%-M:%-S}:{msi}|Step_LSC|30002312|{m}", 0.001),
    "proxifier": ("[{t:%m.%d %H:%M:%S}] chrome.exe - a.com:5070 {m}", 1),
    "windows": ("{t:%Y-%m-%d %H:%M:%S}, Info                  CBS    {m}", 1),
    "openstack": (
        "nova-api.log.1.2017-05-16_13:53:08 {t:%Y-%m-%d %H:%M:%S}.{ms} 25746 INFO nova {m}",
        0.001,
    ),
    "zookeeper": (
        "{t:%Y-%m-%d %H:%M:%S},{ms} - INFO  [Q[myid=1]/0:0:0:0:0:0:0:0:2181:F@774] - {m}",
        0.001,
    ),
    "iis": (
        "#Software: IIS 10.0\n#Version: 1.0\n#Date: 2024-03-13 00:00:00\n#Fields: date time "
        "s-ip cs-method sc-status time-taken\n|{t:%Y-%m-%d %H:%M:%S} {ip} GET 200 {i}",
        1,
    ),
    "iis native": (
        "{ip}, -, {t:%m/%d/%Y}, {t:%-H:%M:%S}, W3SVC2, SALES1, 172.21.13.45, 4502, 163, "
        "GET, /a.gif, -,",
        1,
    ),
    "dmesg": ("[{s:12.6f}] usb 1-1: {m}", 0.001),
    "dmesg T": ("[{t:%a %b %e %H:%M:%S %Y}] {m}", 1),
    "docker": ("{t:%Y-%m-%dT%H:%M:%S.%f}000Z {m}", 0.001),
    "compose": ("web_1  | {t:%Y-%m-%dT%H:%M:%S.%f}000Z {m}", 0.001),
    "docker json": ('{{"log":"a\\n","stream":"stdout","time":"{t:%Y-%m-%dT%H:%M:%S.%f}Z"}}', 0.001),
    "git": (
        "commit 3fa{i}bc\nAuthor: A <a@b.c>\nDate:   {t:%a %b %-d %H:%M:%S %Y} +0200\n\n    "
        "{m} on 2020-01-01 10:00:00\n",
        1,
    ),
    "git fuller": (
        "commit 3fa{i}bc\nAuthorDate: {t:%a %b %-d %H:%M:%S %Y} +0200\nCommitDate: Mon Mar "
        "4 10:00:00 2024 +0000\n\n    {m}\n",
        1,
    ),
    "git oneline": ("3fa{i}bc1 {t:%Y-%m-%d %H:%M:%S} +0200 {m}", 1),
    "whatsapp ios": ("\u200e[{t:%-m/%-d/%y, %-I:%M:%S}\u202f{t:%p}] Zoé: {m}\nmore 😀", 1),
    "whatsapp uk": ("{t:%d/%m/%Y, %H:%M} - Al: {m}", 60),
    "whatsapp de": ("{t:%d.%m.%y, %H:%M} - Al: {m}", 60),
    "whatsapp es": ("{t:%-d/%-m/%Y, %-I:%M} {ap}. m. - Al: {m}", 60),
    "whatsapp fi": ("{t:%-d.%-m.%Y klo %-H.%M} - Al: {m}", 60),
    "whatsapp fr": ("{t:%d/%m/%Y} à {t:%H:%M} - Al: {m}", 60),
    "irc": ("[{t:%H:%M}] <al> {m}", 60),
    "weechat": ("{t:%Y-%m-%d %H:%M:%S}\tal\t{m}", 1),
    "postgres": ("{t:%Y-%m-%d %H:%M:%S}.{ms} UTC [12{i}] LOG:  {m}", 0.001),
    "postgres +03": ("{t:%Y-%m-%d %H:%M:%S}.{ms} +03 [12{i}] LOG:  {m}", 0.001),
    "redis": ("1:M {t:%d %b %Y %H:%M:%S}.{ms} * {m}", 0.001),
    "logfmt": ('level=info ts={t:%Y-%m-%dT%H:%M:%S}.{ms}Z caller=a.go:1 msg="{i}"', 0.001),
    "logrus": ('time="{t:%Y-%m-%dT%H:%M:%S}+01:00" level=info msg=a{i}', 1),
    "ruby": ("I, [{t:%Y-%m-%dT%H:%M:%S.%f} #12{i}]  INFO -- : {m}", 0.001),
    "jul": ("{t:%b %d, %Y %-I:%M:%S %p} org.a.B start\nINFO: {m}", 1),
    "loguru": ("\x1b[32m{t:%Y-%m-%d %H:%M:%S}.{ms}\x1b[0m | INFO     | a:b:12 - {m}", 0.001),
    "audit": ("type=SYSCALL msg=audit({e:.3f}:24{i}): arch=c0 {m}", 0.001),
    "nagios": ("[{ei}] SERVICE ALERT: a;b;OK;{m}", 1),
    "zsh": (": {ei}:0;{m}", 1),
    "squid": (
        "{e:.3f}    18{r} {ip} TCP_MISS/200 4{r} GET http://a - DIRECT/1.2.3.4 text/html",
        0.001,
    ),
    "haproxy": (
        "{t:%b %e %H:%M:%S} lb haproxy[1]: {ip}:33 [{t:%d/%b/%Y:%H:%M:%S}.{ms}] http-in "
        "a/b 10/0/30 200",
        1,
    ),
    "cisco": ("*{t:%b %e %H:%M:%S}.{ms}: %LINK-3-UPDOWN: {m}", 0.001),
    "mysql old": ("{t:%y%m%d %k:%M:%S} [Note] {m}", 1),
    "strace": ('12{i} {t:%H:%M:%S.%f} read(3, "a", 5) = {i}', 0.001),
    "brackets": ("[{t:%Y-%m-%d}] [{t:%H:%M:%S}] {m}", 1),
    "apart": ("{t:%Y-%m-%d} box {t:%H:%M:%S} {m}", 1),
    "cst": ("{t:%Y-%m-%d %H:%M:%S} CST {m}", 1),
    "unix date": ("{t:%a %b %e %H:%M:%S} IST {t:%Y}: {m}", 1),
    "clock first": ("{t:%H:%M:%S %d/%m/%Y} {m}", 1),
    "ndbc": (
        "#YY  MM DD hh mm WDIR WSPD\n#yr  mo dy hr mn degT m/s\n|{t:%Y %m %d %H %M} 1{r} 5.{i}",
        60,
    ),
    "isd": ("{t:%Y %m %d %H}  -{r} 9999", 3600),
    "campbell": ("Year,DOY,HrMn,T\n|{t:%Y,%j,%-H%M},3.{r}", 60),
    "toa5": (
        '"TOA5","St","CR1000","1"\n"TIMESTAMP","RECORD","T","RH"\n"TS","RN","C","%"\n"","","'
        'Avg","Smp"\n|"{t:%Y-%m-%d %H:%M:%S}",{i},3.{r},5',
        1,
    ),
    "knmi": ("# STN,YYYYMMDD,   HH,   T\n|  260,{t:%Y%m%d},{t:%k},  {r}", 3600),
    "dwd": ("STATIONS_ID;MESS_DATUM;QN;TT;eor\n|   44;{t:%Y%m%d%H%M};3;1.{r};eor", 60),
    "canada": (
        '"Lon","Date/Time (LST)","Year","Month","Day","Time '
        '(LST)","Temp"\n|"-75.7","{t:%Y-%m-%d '
        '%H:%M}","{t:%Y}","{t:%m}","{t:%d}","{t:%H:%M}","1.{r}"',
        60,
    ),
    "davis": ("Date\tTime\tTemp\n|{t:%-m/%d/%y}\t{t:%-I:%M} {ap}\t3.{r}", 60),
    "paypal": (
        '"Date","Time","TimeZone","Name","Gross"\n|"{t:%m/%d/%Y}","{t:%H:%M:%S}","PDT","A '
        'b","-1,2{r}.00"',
        1,
    ),
    "bank de": ("Buchungstag;Uhrzeit;Text;Betrag\n|{t:%d.%m.%Y};{t:%H:%M};a b;-1{r},50", 60),
    "bank days": ('Date,Description,Amount,Balance\n|{t:%m/%d/%Y},"A, b",-{r}.50,1{r}.00', 86400),
    "bank noheader": ('"{t:%m/%d/%Y}","-1{i}.45","*","","SHOP 12"', 86400),
    "access": ("Date,Time,n\n|{t:%Y-%m-%d} 00:00:00,1899-12-30 {t:%H:%M:%S},{r}", 1),
    "serial": ("Date,Time\n|{ser},{frac:.10f}", 0.001),
    "ampm": ("date,time,ampm\n|{t:%Y-%m-%d,%I:%M:%S,%p}", 1),
    "ms col": ("timestamp,millis,x\n|{t:%Y-%m-%d %H:%M:%S},{msi},{r}", 0.001),
    "latency": ("timestamp,ms\n|{t:%Y-%m-%d %H:%M:%S},{r}", 1),
    "usec": ("ts_sec,ts_usec,len\n|{ei},{t.microsecond},{r}", 0.001),
    "ros": ("secs,nsecs,len\n|{ei},{t.microsecond}000,{r}", 0.001),
    "iana": ("time,timezone\n|{t:%Y-%m-%d %H:%M:%S},America/New_York", 1),
    "offset": ("time,utc_offset\n|{t:%Y-%m-%d %H:%M:%S},-5", 1),
    "start end": (
        "start_date,end_date,start_time,end_time\n|{t:%Y-%m-%d},2025-01-01,{t:%H:%M:%S},10:00:00",
        1,
    ),
    "hora": ("Fecha,Hora,x\n|{t:%d/%m/%Y,%H:%M:%S},{r}", 1),
    "duration": ("date,duration\n|{t:%Y-%m-%d},00:{r}:00", 86400),
    "fx": ("<TICKER>,<DTYYYYMMDD>,<TIME>,<OPEN>\n|EURUSD,{t:%Y%m%d,%H%M%S},1.{r}", 1),
    "fx int": ("Date,Time,o\n|{t:%Y%m%d},{hms},1.{r}", 1),
    "histdata": ("{t:%Y%m%d %H%M%S};1.1{r};1.2;0", 1),
    "histtick": ("{t:%Y%m%d %H%M%S}{ms},1.1{r},1.2,0", 0.001),
    "sod": ("date,seconds\n|{t:%Y-%m-%d},{sod}", 1),
    "noheader parts": ("{t:%Y,%m,%d,%H,%M,%S},a", 1),
    "noheader hm": ("{t:%Y-%m-%d,%-H,%-M},a", 60),
    "date hms plural": ("date,hours,minutes,seconds\n|{t:%Y-%m-%d,%-H,%-M,%-S}", 1),
    "day time": ("day,time\n|{t:%-d,%H:%M:%S}", 1),
    "csv msg": ("time,level,message\n|{t:%Y-%m-%d %H:%M:%S},INFO,{m}", 1),
    "ws header": ("time message\n|{t:%Y-%m-%dT%H:%M:%S} {m}", 1),
    "js": ("{t:%a %b %d %Y %H:%M:%S} GMT+0100 (Central European Standard Time)", 1),
    "go": ("{t:%Y-%m-%d %H:%M:%S.%f} +0100 CET m=+0.00{i} {m}", 0.001),
    "oracle": ("ID,CREATED\n|{i},{t:%d-%b-%y %I.%M.%S.%f %p}", 0.001),
    "cjk": ("{t:%Y年%m月%d日 %H:%M:%S} 消息 {m}", 1),
    "cjk2": ("{t:%Y年%m月%d日 %H時%M分%S秒} 消息 {m}", 1),
    "h": ("{t:%d/%m/%Y %Hh%M} {m}", 60),
    "zh pm": ("{t:%Y/%m/%d} {zh}{t:%I:%M:%S} {m}", 1),
    "last": ("bob      pts/{i}        {ip}     {t:%a %b %e %H:%M} - 11:00  (01:00)", 60),
    "tshark": ("    {i} {s:.6f} {ip} → 10.0.0.2 TCP 7{r} {m}", 0.001),
    "ls": ("-rw-r--r-- 1 a a 4{r} {t:%Y-%m-%d %H:%M:%S.%f}000 +0100 f{i}.txt", 0.001),
}
# These stop or warn, and need what the message names.
OPTIONS = {
    "git fuller": {"time": "AuthorDate"},
    "whatsapp fi": {"format": "%d.%m.%Y klo %H.%M"},
    "isd": {"time": [1, 2, 3, 4]},
    "start end": {"time": "start_date"},
    "noheader parts": {"time": [1, 2, 3, 4, 5, 6]},
    "noheader hm": {"time": [1, 2, 3]},
    "py csv": {"time": [1, 2]},
    "sod": {"time": ["date", "seconds"]},
    "serial": {"time": ["Date", "Time"]},
    "ms col": {"time": ["timestamp", "millis"]},
    "date hms plural": {"time": [1, 2, 3, 4]},
    "day time": {"time": [1, 2], "format": "%d %H:%M:%S"},
    "strace": {"format": "%H:%M:%S.%f"},
}
WITHOUT_DATES = ("logback clock", "irc", "strace")


class Moment(dt.datetime):
    def __format__(self, spec):
        """Not every platform has the directives without zeros."""

        def unpadded(match):
            number = self.strftime("%" + {"e": "d", "k": "H"}.get(match[1], match[1][-1]))
            return str(int(number)).rjust(3 - len(match[1]))

        return re.sub(
            r"%(-.|[ek])|%.", lambda m: unpadded(m) if m[1] else self.strftime(m[0]), spec
        )


def line(layout, i):
    t = Moment.fromtimestamp(START.timestamp() + SECONDS[i], dt.UTC)
    days, of_day = divmod(t.timestamp(), 86400)
    return layout.format(
        t=t, ms=f"{t.microsecond // 1000:03d}", msi=t.microsecond // 1000, i=i,
        r=[17, 53, 11, 42, 29, 38, 13][i], m=MESSAGES[i], ip=f"10.{30 * i}.0.{i}", s=SECONDS[i],
        e=t.timestamp(), ei=int(t.timestamp()), ap="ap"[t.hour > 11],
        zh=["上午", "下午"][t.hour > 11],
        ser=int(days) + 25569, frac=of_day / 86400, sod=int(of_day), hms=int(f"{t:%H%M%S}"),
    )  # fmt: skip


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_gives_its_intervals(try_file, name):
    layout, tick = LAYOUTS[name]
    header, _, layout = layout.rpartition("\n|")
    text = "\n".join([header, *(line(layout, i) for i in range(len(SECONDS)))]).lstrip("\n")
    if name in OPTIONS:
        assert re.search("(time|format|intervals)=", try_file(text).message)
    times = (START.timestamp() + SECONDS + 1e-4) // tick * tick
    found = try_file(text, **OPTIONS.get(name, {}))
    np.testing.assert_allclose(found.intervals, np.diff(times), rtol=0, atol=1e-5)
    assert "midnight" in found.message if name in WITHOUT_DATES else not found.message
