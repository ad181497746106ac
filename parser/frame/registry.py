"""Every type of element and every extension."""

from parser.concrete.members import CONCRETE_MEMBERS
from parser.frame.element_cards import BEAM_COLUMNS, TRUSSES
from parser.frame.extension import ElementReader, Extension
from parser.frame.spring_cards import SPRINGS
from parser.frame.steel_cards import STEEL_MEMBERS
from parser.studies.aftershock import CAPACITY
from parser.studies.design import SARCF
from parser.studies.ida import IDA
from parser.studies.loss import FRAME_LOSS
from parser.studies.study import STUDIES

ELEMENT_TYPES: tuple[ElementReader, ...] = (
    TRUSSES,
    BEAM_COLUMNS,
    SPRINGS,
    CONCRETE_MEMBERS,
    STEEL_MEMBERS,
)
# The further studies are reported in this order.
EXTENSIONS: tuple[Extension, ...] = (STUDIES, SARCF, IDA, CAPACITY, FRAME_LOSS)
