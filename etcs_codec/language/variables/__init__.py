"""Every variable, under its name in the specification."""

from etcs_codec.language.variables.distances import *
from etcs_codec.language.variables.handover import *
from etcs_codec.language.variables.identities import *
from etcs_codec.language.variables.miscellaneous import *
from etcs_codec.language.variables.qualifiers import *
from etcs_codec.language.variables.quantities import *
