"""The JSON Schema of scenarios. A test holds its keys equal to those that the readers take."""

from etcs_codec.codec.notation.json_schema import DRAFT, Definitions, Schema, reference
from etcs_codec.language.packets import TRACK, TRAIN
from etcs_codec.language.versions import SYSTEM_VERSIONS
from etcs_codec.ntc.lzb.inputs import BLOCK_MODES, ORDERS
from etcs_codec.ntc.lzb.module import ACTIONS as LZB_ACTIONS
from etcs_codec.ntc.pzb.figures import TRAIN_TYPES
from etcs_codec.ntc.pzb.module import ACTIONS as PZB_ACTIONS
from etcs_codec.ntc.pzb.module import FREQUENCIES
from etcs_codec.ntc.pzb.trackside import Kind, Reason
from etcs_codec.ntc.pzb.unit import BUTTONS
from etcs_codec.session.obu.driver import ACTIONS
from etcs_codec.session.scenario.loading import FORMAT


def section(about: str, *required: str, **keys: Schema) -> Schema:
    """A key that is a word of Python ends in an underscore."""
    properties = {key.rstrip("_"): each for key, each in keys.items()}
    schema = {"type": "object", "properties": properties, "additionalProperties": False}
    return schema | {"description": about, "required": list(required)}


def each(item: Schema) -> Schema:
    """A list; a single value stands for a list of one."""
    about = {"description": item["description"]} if "description" in item else {}
    return about | {"if": {"type": "array"}, "then": {"items": item}, "else": item}


def text(about: str, *words: str) -> Schema:
    """The words are offered. Others pass too, since the case of letters does not matter."""
    forms = [{"enum": words}] * bool(words)
    return {"description": about, "anyOf": [*forms, {"type": ["string", "number"]}]}


def quantity(about: str, example: str) -> Schema:
    return {
        "description": about,
        "type": "string",
        "pattern": r"\d ?[^\d. ]",
        "examples": [example],
    }


def whole(about: str) -> Schema:
    return {"description": about, "type": ["integer", "string"]}


def truth(about: str) -> Schema:
    return {"description": about, "type": ["boolean", "string"]}


def _by_speed(about: str) -> Schema:
    about += "; or a mapping from speeds to the value that holds above each"
    return {"description": about, "type": ["string", "number", "object"]}


def _identity(about: str) -> Schema:
    return {"description": about, "type": "string", "examples": ["75/1"]}


_AT, _FROM, _TO = (quantity(about, "1.5 km") for about in ("The place", "The start", "The end"))
_SPEED = quantity("The speed limit", "160 km/h")
_VERSION = text("The system version", *SYSTEM_VERSIONS)
_LEVELS = ("0", "1", "2", "NTC 9")
_PACKETS = each(reference("P-packet"))
_ROW = {
    "at": _AT,
    "count": whole("Makes a row of so many, numbered upwards"),
    "every": quantity("The distance within the row", "500 m"),
}

_PLANNING = {
    "kind": text("For the check of its PZB magnets", *(kind.value for kind in Kind)),
    "protection": section(
        "The PZB protection length",
        "length",
        length=quantity("On the level", "450 m"),
        overlap_change=quantity("What the gradient adds to the overlap", "20 m"),
        kind_a=truth("Whether the danger point is of kind a)"),
        overlap=quantity("For kind a), the usual overlap", "100 m"),
        speed=quantity("For kind a), the speed", "100 km/h"),
    ),
    "distant_function": truth("Whether a main signal also announces the next"),
    "sight": quantity("For how far a main signal is visible", "90 m"),
    "short_entry": section(
        "An entry on Zs 13, or a stepped one",
        "by",
        "target",
        by=text("How it is signalled", "Zs 13", "steps"),
        target=quantity("The place of the first target signal or of the track's end", "2 km"),
        zs_3=quantity("For steps, the place of the lone Zs 3", "1.8 km"),
    ),
    "longest_train": quantity("That may stand beyond a block signal", "740 m"),
    "moved": quantity("How far Ne 1 was moved from the danger point", "100 m"),
    "obstacle_detection": truth("Whether a crossing of type LzHH or LzV has it"),
}

_LINE = section(
    "The track, in the running direction",
    speeds=each(section("The static speed profile", "from", "speed", from_=_FROM, speed=_SPEED)),
    gradients=each(
        section(
            "The gradient profile",
            "from",
            "gradient",
            from_=_FROM,
            gradient=quantity("Uphill is positive", "5 permille"),
        )
    ),
    groups=each(
        section(
            "Balise groups",
            "id",
            "at",
            id=_identity("NID_C/NID_BG"),
            **_ROW,
            balises=whole("How many the group has"),
            direction=text("In which the train passes it", "nominal", "reverse"),
            linked=truth("Whether linking announces it"),
            accuracy=quantity("Of its location", "5 m"),
            reaction=text("To a linking error", "none", "service brake", "trip"),
            version=_VERSION,
            packets=_PACKETS,
            missing=each(text("Balises that send nothing, by N_PIG", "all")),
        )
    ),
    signals=each(
        section(
            "Signals",
            "name",
            "at",
            name=text("By which events name it"),
            **_ROW,
            danger_point=quantity("Its distance beyond the signal", "50 m"),
            release_speed=quantity("By default, the national value", "15 km/h"),
            aspect=text("At the start", "clear", "stop"),
            group=_identity("In level 1, the group that it drives"),
            infill=each(_identity("In level 1, groups that repeat it")),
            speed=quantity("In level 1, V_MAIN while it is clear", "160 km/h"),
            **_PLANNING,
        )
    ),
    stations=each(section("Landmarks", "name", "at", name=text("Its name"), at=_AT)),
    transitions=each(
        section(
            "Level transitions",
            "at",
            "levels",
            at=_AT,
            levels=each(text("The levels, by priority", *_LEVELS)),
            acknowledge=quantity("The length of the acknowledgement area", "300 m"),
        )
    ),
    restrictions=each(
        section(
            "Temporary speed restrictions", "from", "to", "speed", from_=_FROM, to=_TO, speed=_SPEED
        )
    ),
    on_sight=each(section("On Sight areas", "from", "to", from_=_FROM, to=_TO)),
    end=quantity("Where the driver stops at the latest", "10 km"),
)
_RBC = section(
    "RBCs, in the order of the line",
    "id",
    id=_identity("NID_C/NID_RBC"),
    version=_VERSION,
    phone=text("Its phone number"),
    border=_identity("The group at which its area begins"),
    packets=_PACKETS,
    reach=quantity("How far ahead it gives an authority", "15 km"),
    keep_alive=quantity("The silence after which it sends an empty message", "20 s"),
)

_BRAKE = {
    "deceleration": _by_speed("Such as 0.7 m/s2"),
    "build_up": quantity("The equivalent build-up time", "3 s"),
    "reaction": quantity("The time before the force starts to rise", "1 s"),
}
_GAMMA = {
    "service": section("The service brake", "build_up", **_BRAKE),
    "emergency": section(
        "The emergency brake",
        "deceleration",
        "build_up",
        **_BRAKE,
        kdry=_by_speed("Kdry_rst"),
        kwet=_by_speed("Kwet_rst"),
    ),
    "normal_service": _by_speed("The deceleration of the guidance curve"),
}
_SPECIAL_BRAKES = text("Those that it lacks", "regenerative", "eddy current", "magnetic shoe")
_BRAKES = section(
    "A brake percentage, or the brakes emergency and service",
    position=text("The brake position", "passenger P", "freight P", "freight G"),
    percentage=quantity("The brake percentage of a lambda train", "120 %"),
    **_GAMMA,
    without=each(section("Other combinations of brakes", brakes=each(_SPECIAL_BRAKES), **_GAMMA)),
    rotating_mass=quantity("The share of rotating mass", "5 %"),
    traction_cut_off=quantity("The time that traction takes to end", "1 s"),
    commands_cut_off=truth("Whether the on-board can cut off traction"),
    commands_service_brake=truth("Whether the on-board can apply the service brake"),
    adhesion_free_brake=truth("Whether A_NVMAXREDADH1 applies"),
    kn_plus=_by_speed("The correction of the guidance curve uphill"),
    kn_minus=_by_speed("The correction of the guidance curve downhill"),
)
_TRAIN = section(
    "The train and its on-board unit",
    engine=whole("NID_ENGINE"),
    running_number=text("NID_OPERATIONAL"),
    phones=each(text("Its phone numbers")),
    version=_VERSION,
    lowest_version=_VERSION,
    data=reference("train-data"),
    at=_AT,
    level=text("In which it wakes", *_LEVELS),
    position_known=truth("Whether it wakes with a position"),
    radios=whole("1 or 2"),
    antenna=quantity("Its distance from the front end", "5 m"),
    over_reading=quantity("Of the distance from the LRBG", "2 %"),
    under_reading=quantity("Of the distance from the LRBG", "2 %"),
    deceleration=quantity("Of the service brake, without brakes", "0.7 m/s2"),
    brakes=_BRAKES,
)

_PARTY = text("The train, any RBC, or an RBC's identity", "engine", "rbc")
_VALUES = {"description": "Variables, or their paths, with values", "type": "object"}
_PATTERN = {
    "message": whole("A message number"),
    "balise": _identity("A balise group"),
    "event": text("Part of the text of a notice"),
    "from": _PARTY,
    "to": _PARTY,
    "packets": each(whole("Packet numbers that the step holds")),
    "where": _VALUES,
}
_GUIDANCE = section(
    "What the LZB centre tells the train",
    "permitted_speed",
    "block",
    permitted_speed=_SPEED,
    block=text("The block mode", *BLOCK_MODES),
    target_speed=quantity("The speed at the target", "0 km/h"),
    target_distance=quantity("From the train to the target", "2 km"),
    order=text("An order", *ORDERS),
    end_distance=quantity("From the train to the end of the LZB", "2 km"),
)
_EVENT = section(
    "What happens once: at a time or place, or after a step",
    at=quantity("A time or a place", "10 s"),
    after=section("The first step that fits", **_PATTERN),
    delay=quantity("From then to the actions", "1 s"),
    driver=each(text("What the driver does", *ACTIONS, "level 2")),
    pzb=each(text("What the driver does with the PZB", *PZB_ACTIONS)),
    lzb=each({"if": {"type": "string"}, "then": text("An input", *LZB_ACTIONS), "else": _GUIDANCE}),
    speed=each(quantity("What the driver wants", "100 km/h")),
    ignore_limits=each(truth("Whether the driver leaves the braking to the on-board")),
    brakes=each(text("Whether the brakes work", "fail", "work")),
    clear=each(text("A signal that clears")),
    stop=each(text("A signal that goes to stop")),
    request_stop=each(text("A signal at which message 9 asks the train to stop")),
    emergency_stop=each(text("At once, at a place, or revoked", "now", "revoke")),
    send=each(
        section(
            "A message from an RBC",
            "from",
            "message",
            from_=_identity("The RBC"),
            message={"type": "object", "properties": {"packets": _PACKETS}},
        )
    ),
    cut=each(_identity("The RBC whose radio coverage ends")),
    restore=each(_identity("The RBC whose radio coverage returns")),
    lose=each(section("Messages that are lost from then on", **_PATTERN)),
    deliver=each(text("Ends the losses", "all")),
    end=each(truth("Ends the run")),
)
_PZB = section(
    "PZB 90",
    ntc=whole("The NID_NTC that it serves"),
    type=text("The train type", *TRAIN_TYPES),
    mvb=truth("Whether the vehicle has an MVB bus"),
    vigilance_after=text("How long the driver takes to press the button", "1 s", "never"),
    magnets=each(
        section(
            "Track magnets",
            "at",
            "frequency",
            at=_AT,
            frequency=text("Its frequency", *(f"{hertz} Hz" for hertz in FREQUENCIES)),
            signal=text("The signal whose aspect it follows"),
            always_active=truth("Whether it ignores that aspect"),
            reason=each(text("Why it departs from the usual", *(why.value for why in Reason))),
        )
    ),
    tolerance=quantity("Of a 1000 Hz or 2000 Hz magnet, from its signal", "0 m"),
    spacing=quantity("The least between 1000 Hz magnets", "0 m"),
)
_LZB = section(
    "LZB. No document to hand gives these figures, and the examples are invented",
    "deceleration",
    "warning_margin",
    "brake_margin",
    deceleration=quantity("With which the permitted speed falls", "0.6 m/s2"),
    warning_margin=quantity("Above the permitted speed", "2 km/h"),
    brake_margin=quantity("Above the permitted speed", "7 km/h"),
    end=section(
        "The end procedure",
        "button",
        "within",
        button=text("That acknowledges it", *BUTTONS),
        within=quantity("The time for that", "7 s"),
    ),
    cir_elke=section(
        "After a loss of transmission in full block on a CIR-ELKE line",
        "target_speed",
        "failure_speed",
        "failure_distance",
        target_speed=quantity("From 10 to 85 km/h", "60 km/h"),
        failure_speed=quantity("Supervised under the PZB", "70 km/h"),
        failure_distance=quantity("For how far", "300 m"),
    ),
)

SCENARIO = section(
    "A line, its RBCs, a train, events and expectations",
    "line",
    format={"enum": [FORMAT, str(FORMAT)]},
    title=text("The heading of the run"),
    version=_VERSION,
    start={"description": "The date and time in saved files", "examples": ["2025-01-01T08:00Z"]},
    duration=quantity("After which the run ends", "10 min"),
    national_values=reference("national-values"),
    line=_LINE,
    rbcs=each(_RBC),
    train=_TRAIN,
    driver=section(
        "How the driver drives",
        acceleration=quantity("From rest", "0.5 m/s2"),
        acknowledges_after=text("How long the driver takes", "2 s", "never"),
    ),
    radio=section(
        "The radio network",
        set_up=quantity("The time that a call takes", "10 s"),
        delay=quantity("The time that a message takes", "0.5 s"),
    ),
    pzb=_PZB,
    lzb=_LZB,
    events=each(_EVENT),
    expect=each(
        section(
            "Steps that must follow each other",
            **_PATTERN,
            fields=_VALUES,
            never=truth("No such step may come before the next item's"),
        )
    ),
)


def scenario_schema() -> Schema:
    definitions = Definitions()
    for catalogue in (TRACK, TRAIN):
        definitions.packet(catalogue)
    optional: Schema = {"required": []}  # whatever is left out takes its usual value
    partly = {"national-values": "P3", "train-data": "T11"}
    own = {name: definitions.all[packet] | optional for name, packet in partly.items()}
    head = {"$schema": DRAFT, "title": "ETCS scenario"}
    return head | SCENARIO | {"definitions": definitions.all | own}
