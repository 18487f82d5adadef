"""The former home of these names."""

from fgm._logs.options import Carry as Carry
from fgm._logs.options import Name as Name
from fgm._logs.options import carried_in as carried_in
from fgm._logs.options import names_in as names_in
from fgm._logs.units import UNITS as UNITS
from fgm._logs.wording import WARNING as WARNING
from fgm._logs.wording import count_of as count_of
from fgm._logs.wording import listing as listing
from fgm._logs.wording import quoted as quoted
