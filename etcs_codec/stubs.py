"""Every name that a message or a part of one can hold, for type checkers and editors.

Do not edit: `python -m tests.stubs` derives it from the schemas. All values are `Any`, since they
are read as raw values and may be set as text.
"""

# ruff: noqa: E501
# fmt: off

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, TypedDict

# Any text passes, so that a variable does. The plugin for mypy holds a literal to these.
Kind = Literal["radio", "balise", "loop", "handover", "jru", "track-packet", "train-packet"] | str
AnyKind = Literal["radio", "balise", "loop", "handover", "jru", "track-packet", "train-packet", "packet"] | str
Version = Literal["1.0", "1.1", "2.0", "2.1", "2.2", "2.3", "3.0", "2.2/2.0", "2.2/2.1", "2.3/2.0", "2.3/2.1", "2.3/2.2"] | str
Issue = Literal["2.0.0", "2.2.4", "3.1.0", "3.3.0", "4.0.0"] | str


class Attributes:
    __slots__ = ()
    A_BRAKE_EMERGENCY_COMP: Any
    """Deceleration by the emergency brake"""
    A_BRAKE_SERVICE_COMP: Any
    """Deceleration by the service brake"""
    A_NVMAXREDADH1: Any
    """Limit on slippery rail: passenger train with adhesion-free brakes"""
    A_NVMAXREDADH2: Any
    """Limit on slippery rail: passenger train without adhesion-free brakes"""
    A_NVMAXREDADH3: Any
    """Limit on slippery rail: freight train"""
    A_NVP12: Any
    """Deceleration below which the first factor Kv applies"""
    A_NVP23: Any
    """Deceleration above which the second factor Kv applies"""
    DATA: Any
    DAY: Any
    """Day"""
    DMI_SOUND_STATUS: Any
    """Sounds"""
    DMI_SYMB_STATUS: Any
    """Symbols on display"""
    DRIVER_ID: Any
    """Driver's identity"""
    D_ADHESION: Any
    """Distance to the area of changed adhesion"""
    D_AXLELOAD: Any
    """Increment to the next axle load restriction"""
    D_CURRENT: Any
    """Distance to the change of allowed current"""
    D_CYCLOC: Any
    """Distance between position reports"""
    D_DP: Any
    """Distance from the end of authority to the danger point"""
    D_EMERGENCYSTOP: Any
    """Distance to the emergency stop location"""
    D_ENDTIMERSTARTLOC: Any
    """How far before the end of authority the end timer starts"""
    D_GRADIENT: Any
    """Increment to the next change of gradient"""
    D_INFILL: Any
    """Distance to where the radio infill unit is called or left"""
    D_LEVELTR: Any
    """Distance to the level transition"""
    D_LINK: Any
    """Increment to the next linked balise group"""
    D_LOC: Any
    """Increment to the next location for a position report"""
    D_LOOP: Any
    """Distance from the end-of-loop marker to the loop"""
    D_LRBG: Any
    """Distance from the LRBG to the estimated front end"""
    D_LX: Any
    """Distance to the level crossing"""
    D_MAMODE: Any
    """Increment to the next area with a required mode"""
    D_MAXSFE_TO_START: Any
    """Distance from the max safe front end to the start"""
    D_MINSFE_TO_END: Any
    """Distance from the min safe front end to the end"""
    D_MINSRE_TO_END: Any
    """Distance from the min safe rear end to the end"""
    D_NVOVTRP: Any
    """Distance for which an override lasts"""
    D_NVPOTRP: Any
    """Distance allowed backwards in Post Trip"""
    D_NVROLL: Any
    """Distance that a train may roll away"""
    D_NVSTFF: Any
    """Distance allowed in Staff Responsible"""
    D_OL: Any
    """Distance from the end of authority to the end of the overlap"""
    D_PBD: Any
    """Permitted braking distance"""
    D_PBDSR: Any
    """Increment to the next braking distance restriction"""
    D_POSOFF: Any
    """Offset from the balise group to the kilometre reference"""
    D_RBCTR: Any
    """Distance to the RBC border"""
    D_REF: Any
    """Shift of the reference from the LRBG, nominal positive"""
    D_REMAINDISTANCE: Any
    """Distance beyond the border that the route information may cover"""
    D_REVERSE: Any
    """Distance allowed in Reversing"""
    D_SECTIONTIMERSTOPLOC: Any
    """How far into the section its timer stops"""
    D_SOLR: Any
    """Distance from the SOLR to the estimated front end"""
    D_SR: Any
    """Distance granted in Staff Responsible"""
    D_STARTOL: Any
    """How far before the end of authority the overlap timer starts"""
    D_STARTREVERSE: Any
    """Distance to the reversing area"""
    D_STATIC: Any
    """Increment to the next change of static speed"""
    D_SUITABILITY: Any
    """Increment to the next change of route suitability"""
    D_TAFDISPLAY: Any
    """Distance to where the track ahead free request appears"""
    D_TARGET: Any
    """Target distance on display"""
    D_TEXTDISPLAY: Any
    """Distance to where the text appears"""
    D_TRACKCOND: Any
    """Increment to the next track condition"""
    D_TRACKINIT: Any
    """Distance to where the initial state returns"""
    D_TRACTION: Any
    """Distance to the change of traction system"""
    D_TSR: Any
    """Distance to the temporary speed restriction"""
    D_VALIDNV: Any
    """Distance to where the national values apply"""
    G_A: Any
    """Gradient, without its sign"""
    G_PBDSR: Any
    """Gradient for working out the braking distance restriction"""
    G_TSR: Any
    """Gradient for temporary speed restrictions without a profile"""
    HOUR: Any
    """Hour in UTC"""
    L_ACKLEVELTR: Any
    """Length of the acknowledgement area before the level"""
    L_ACKMAMODE: Any
    """Length of the acknowledgement area before the mode"""
    L_ADHESION: Any
    """Length of the area of changed adhesion"""
    L_AXLELOAD: Any
    """Length of the axle load restriction"""
    L_CONSISTFRONTCABAMAX: Any
    """Ahead of cab A, at most"""
    L_CONSISTFRONTCABAMIN: Any
    """Ahead of cab A, at least"""
    L_CONSISTFRONTCABANOM: Any
    """Ahead of cab A, nominal"""
    L_CONSISTFRONTENGINEMAX: Any
    """Consist ahead of the engine, at most"""
    L_CONSISTFRONTENGINEMIN: Any
    """Consist ahead of the engine, at least"""
    L_CONSISTFRONTENGINENOM: Any
    """Consist ahead of the engine, nominal"""
    L_CONSISTREARCABAMAX: Any
    """Behind cab A, at most"""
    L_CONSISTREARCABAMIN: Any
    """Behind cab A, at least"""
    L_CONSISTREARCABANOM: Any
    """Behind cab A, nominal"""
    L_CONSISTREARENGINEMAX: Any
    """Consist behind the engine's front, at most"""
    L_CONSISTREARENGINEMIN: Any
    """Consist behind the engine's front, at least"""
    L_CONSISTREARENGINENOM: Any
    """Consist behind the engine's front, nominal"""
    L_DOUBTOVER: Any
    """Over-reading amount, with the LRBG's accuracy"""
    L_DOUBTOVER_LRBG: Any
    """Over-reading amount from the LRBG"""
    L_DOUBTOVER_SOLR: Any
    """Over-reading amount from the SOLR"""
    L_DOUBTUNDER: Any
    """Under-reading amount, with the LRBG's accuracy"""
    L_DOUBTUNDER_LRBG: Any
    """Under-reading amount from the LRBG"""
    L_DOUBTUNDER_SOLR: Any
    """Under-reading amount from the SOLR"""
    L_ENDSECTION: Any
    """Length of the authority's last section"""
    L_LOOP: Any
    """Length of the loop"""
    L_LX: Any
    """Length of the level crossing area"""
    L_MAMODE: Any
    """Length of the area with the required mode"""
    L_MESSAGE: Any
    """Length of the whole message in bytes"""
    L_NVKRINT: Any
    """Train length from which a correction factor Kr applies"""
    L_PACKET: Any
    """Length of the whole packet in bits"""
    L_PBDSR: Any
    """Length of the braking distance restriction"""
    L_REVERSEAREA: Any
    """Length of the reversing area"""
    L_SECTION: Any
    """Length of a section of the authority"""
    L_STOPLX: Any
    """Length of the stopping area before the level crossing"""
    L_TAFDISPLAY: Any
    """Length over which the track ahead free request shows"""
    L_TEXT: Any
    """Number of characters"""
    L_TEXTDISPLAY: Any
    """Length over which the text shows"""
    L_TRACKCOND: Any
    """Length of the track condition"""
    L_TRAIN: Any
    """Train length"""
    L_TRAININT: Any
    """Confirmed train length"""
    L_TSR: Any
    """Length of the temporary speed restriction"""
    MINUTES: Any
    """Minutes"""
    MONTH: Any
    """Month"""
    M_AB_STATUS: Any
    """Additional brakes"""
    M_ACK: Any
    """Acknowledgement"""
    M_ADHESION: Any
    """Adhesion"""
    M_AIRTIGHT: Any
    """Airtight system"""
    M_AXLELOAD: Any
    """Axle load from which the limit applies"""
    M_AXLELOADCAT: Any
    """Category: up to 2.3 this or heavier, in 3.0 exactly this"""
    M_BRAKE_COMMAND_STATE: Any
    """Brake command"""
    M_BRAKE_GAMMA_CONF: Any
    """Active special brakes"""
    M_BRAKE_LAMBDA_CONF: Any
    """Active special brakes"""
    M_BRAKE_PERCENTAGE: Any
    """Brake percentage"""
    M_BRAKE_POSITION: Any
    """Brake position"""
    M_CAB_A_STATUS: Any
    """Cab A"""
    M_CAB_B_STATUS: Any
    """Cab B"""
    M_COLD_MVT: Any
    """Cold movement"""
    M_CURRENT: Any
    """Allowed current"""
    M_DIRECTION_CONTROLLER: Any
    """Direction controller"""
    M_DISCREASON: Any
    """Reason for disconnecting"""
    M_DISCSENDER: Any
    """Who asked to disconnect"""
    M_DISCTYPE: Any
    """Type of disconnection"""
    M_DRIVERACTIONS: Any
    """What the driver did"""
    M_DUP: Any
    """Which neighbour the balise duplicates"""
    M_ECB_STATUS: Any
    """Eddy current brake"""
    M_EDDYCURRENTBRAKE: Any
    """Eddy current brake"""
    M_ELECTROPNEUMATICBRAKE: Any
    """Electro-pneumatic brake"""
    M_EP_STATUS: Any
    """Electro-pneumatic brake"""
    M_ERROR: Any
    """Type of error"""
    M_KDRY_RST_0: Any
    """Correction factor on dry rails, at 50 %"""
    M_KDRY_RST_1: Any
    """Correction factor on dry rails, at 90 %"""
    M_KDRY_RST_2: Any
    """Correction factor on dry rails, at 99 %"""
    M_KDRY_RST_3: Any
    """Correction factor on dry rails, at 99.9 %"""
    M_KDRY_RST_4: Any
    """Correction factor on dry rails, at 99.99 %"""
    M_KDRY_RST_5: Any
    """Correction factor on dry rails, at 99.999 %"""
    M_KDRY_RST_6: Any
    """Correction factor on dry rails, at 99.9999 %"""
    M_KDRY_RST_7: Any
    """Correction factor on dry rails, at 99.99999 %"""
    M_KDRY_RST_8: Any
    """Correction factor on dry rails, at 99.999999 %"""
    M_KDRY_RST_9: Any
    """Correction factor on dry rails, at 99.9999999 %"""
    M_KWET_RST: Any
    """Correction factor on wet rails"""
    M_LEVEL: Any
    """Current level"""
    M_LEVELTEXTDISPLAY: Any
    """Level that starts or ends the text"""
    M_LEVELTR: Any
    """Ordered level"""
    M_LINEAXLELOADCAT: Any
    """Axle load categories of the line"""
    M_LINEGAUGE: Any
    """Loading gauges of the line"""
    M_LOADINGGAUGE: Any
    """Loading gauge of the train"""
    M_LOC: Any
    """Further occasions for a position report"""
    M_MAGNETICSHOEBRAKE: Any
    """Magnetic shoe brake"""
    M_MAMODE: Any
    """Required mode"""
    M_MCOUNT: Any
    """Counter that ties the telegrams of a group together"""
    M_MODE: Any
    """Current mode"""
    M_MODETEXTDISPLAY: Any
    """Mode that starts or ends the text"""
    M_MSB_STATUS: Any
    """Magnetic shoe brake"""
    M_NATIONAL_SYSTEM_ISOLATION: Any
    """National system"""
    M_NOM_ROT_MASS: Any
    """Rotating mass"""
    M_NON_LEADING: Any
    """Non Leading"""
    M_NVAVADH: Any
    """Weight of available adhesion"""
    M_NVCONTACT: Any
    """Reaction when T_NVCONTACT runs out"""
    M_NVDERUN: Any
    """Driver identity may be entered running"""
    M_NVEBCL: Any
    """Confidence level for the emergency brake on dry rails"""
    M_NVKRINT: Any
    """Correction factor Kr, by train length"""
    M_NVKTINT: Any
    """Correction factor Kt"""
    M_NVKVINT: Any
    """Correction factor Kv, by speed"""
    M_NVKVINT_HIGH: Any
    """Factor Kv for decelerations above A_NVP23"""
    M_PASSIVE_SHUNTING: Any
    """Passive Shunting"""
    M_PLATFORM: Any
    """Platform height"""
    M_POSITION: Any
    """Track kilometre at the reference"""
    M_RB_STATUS: Any
    """Regenerative brake"""
    M_REGENERATIVEBRAKE: Any
    """Regenerative brake"""
    M_REMOTE_SHUNTING_STATE: Any
    """Remote shunting"""
    M_SDMSUPSTAT: Any
    """Supervision status"""
    M_SDMTYPE: Any
    """Type of monitoring"""
    M_SLEEPING: Any
    """Sleeping"""
    M_TCO_COMMAND_STATE: Any
    """Traction cut-off"""
    M_TRACKCOND: Any
    """Type of track condition"""
    M_TRACKCONDBC: Any
    """Type of track condition"""
    M_TRACKCOND_TI: Any
    """Type of track condition"""
    M_TRACTION: Any
    """Traction system"""
    M_TRACTION_STATUS: Any
    """Traction"""
    M_TRAIN_DATA_ENTRY: Any
    """Train data entry"""
    M_TRAIN_INTEGRITY_INFO: Any
    """Train integrity"""
    M_TTI: Any
    """Time to indication, as the side of the square on display"""
    M_VERSION: Any
    """System version"""
    M_VOLTAGE: Any
    """Traction voltage"""
    NC_CDDIFF: Any
    """Cant deficiency that the speed limit is for"""
    NC_CDTRAIN: Any
    """Cant deficiency of the train"""
    NC_DIFF: Any
    """Train category that the speed limit is for"""
    NC_TRAIN: Any
    """Categories of the train"""
    NID_BG: Any
    """Balise group"""
    NID_C: Any
    """Country or region"""
    NID_CTRACTION: Any
    """Country's variant of the traction system"""
    NID_EM: Any
    """Emergency message"""
    NID_ENGINE: Any
    """ETCS identity of the on-board"""
    NID_ENGINE_LEADING: Any
    """Leading engine"""
    NID_ERRORBG: Any
    """Balise group that the error is about"""
    NID_LOOP: Any
    """Loop"""
    NID_LRBG: Any
    """Last relevant balise group"""
    NID_LTRBG: Any
    """Balise group at the transition to level 2"""
    NID_LX: Any
    """Level crossing (127 and up: given by an RBC)"""
    NID_MESSAGE: Any
    """Message number"""
    NID_MN: Any
    """Radio network"""
    NID_NRBCMESSAGE: Any
    """Message number"""
    NID_NTC: Any
    """National system"""
    NID_OPERATIONAL: Any
    """Train running number"""
    NID_PACKET: Any
    """Packet number"""
    NID_PRVLRBG: Any
    """Group before the LRBG"""
    NID_RADIO: Any
    """Phone number"""
    NID_RBC: Any
    """RBC"""
    NID_RIU: Any
    """Radio infill unit"""
    NID_SOLR: Any
    """Balise group that is the on-board's reference (SOLR)"""
    NID_STM: Any
    """National system"""
    NID_STMEVENT: Any
    """Event"""
    NID_STMPACKET: Any
    """Packet of SUBSET-058"""
    NID_STMX: Any
    """STM"""
    NID_TEXTMESSAGE: Any
    """Text message to be acknowledged"""
    NID_TSR: Any
    """Temporary speed restriction (127 to 254: given by an RBC)"""
    NID_VBCMK: Any
    """Marker of the virtual balise cover"""
    NID_XUSER: Any
    """System that the data is for"""
    N_AXLE: Any
    """Axles of the engine"""
    N_BRAKE_CONF: Any
    """Brake configurations"""
    N_BRAKE_CONF_gamma_configurations: Any
    """Brake configurations"""
    N_BRAKE_CONF_lambda_configurations: Any
    """Brake configurations"""
    N_BRAKE_SECTIONS: Any
    """Number of speed sections"""
    N_BRAKE_SECTIONS_emergency_sections: Any
    """Number of speed sections"""
    N_BRAKE_SECTIONS_service_sections: Any
    """Number of speed sections"""
    N_ITER: Any
    """Number of iterations that follow"""
    N_ITER_M_TRACTION: Any
    """Number of iterations that follow"""
    N_ITER_M_VERSION: Any
    """Number of iterations that follow"""
    N_ITER_NID_C: Any
    """Number of iterations that follow"""
    N_ITER_NID_NTC: Any
    """Number of iterations that follow"""
    N_ITER_NID_RADIO: Any
    """Number of iterations that follow"""
    N_ITER_areas: Any
    """Number of iterations that follow"""
    N_ITER_categories: Any
    """Number of iterations that follow"""
    N_ITER_changes: Any
    """Number of iterations that follow"""
    N_ITER_conditions: Any
    """Number of iterations that follow"""
    N_ITER_gradients: Any
    """Number of iterations that follow"""
    N_ITER_groups: Any
    """Number of iterations that follow"""
    N_ITER_kr_steps: Any
    """Number of iterations that follow"""
    N_ITER_kv_sets: Any
    """Number of iterations that follow"""
    N_ITER_levels: Any
    """Number of iterations that follow"""
    N_ITER_links: Any
    """Number of iterations that follow"""
    N_ITER_loads: Any
    """Number of iterations that follow"""
    N_ITER_locations: Any
    """Number of iterations that follow"""
    N_ITER_platforms: Any
    """Number of iterations that follow"""
    N_ITER_references: Any
    """Number of iterations that follow"""
    N_ITER_restrictions: Any
    """Number of iterations that follow"""
    N_ITER_sections: Any
    """Number of iterations that follow"""
    N_ITER_speeds: Any
    """Number of iterations that follow"""
    N_ITER_steps: Any
    """Number of iterations that follow"""
    N_ITER_traction: Any
    """Number of iterations that follow"""
    N_ITER_traction_systems: Any
    """Number of iterations that follow"""
    N_PIG: Any
    """Position of the balise in its group"""
    N_REMAINASP: Any
    """Room left for axle load speed profiles"""
    N_REMAINEOAINTERVALS: Any
    """Room left for end of authority intervals"""
    N_REMAINGRADIENTCHANGE: Any
    """Room left for gradients"""
    N_REMAINGRADIENTCHANGES: Any
    """Room left for gradients"""
    N_REMAINLINKEDBG: Any
    """Room left for linked balise groups"""
    N_REMAINLX: Any
    """Room left for level crossings"""
    N_REMAINMASECTION: Any
    """Room left for sections of the authority"""
    N_REMAINMODEPROFILE: Any
    """Room left for mode profile areas"""
    N_REMAINPBD: Any
    """Room left for braking distance restrictions"""
    N_REMAINPLATFORM: Any
    """Room left for platforms"""
    N_REMAINSPEEDCHANGE: Any
    """Room left for changes of static speed"""
    N_REMAINTRACKCOND: Any
    """Room left for track conditions"""
    N_REMAINTRACKCONDITION: Any
    """Room left for track conditions"""
    N_REMAINTSR: Any
    """Room left for packets 65 and 66"""
    N_TOTAL: Any
    """Size of the balise group"""
    N_TRACKCOND_TI: Any
    """Number of track conditions"""
    N_TRACKCOND_TI_conditions: Any
    """Number of track conditions"""
    OTHER_DATA: Any
    Q_ADDRESTRICTIONS: Any
    """Further limits follow"""
    Q_ASPECT: Any
    """Order to a train in Shunting"""
    Q_BRAKE_CAPT_TYPE: Any
    """Brake model"""
    Q_CAB_B: Any
    """There is a cab B"""
    Q_CONFTEXTDISPLAY: Any
    """What ends the text"""
    Q_DANGERPOINT: Any
    """A danger point follows"""
    Q_DESK: Any
    """State of the desks"""
    Q_DIFF: Any
    """Kind of category that the speed limit is for"""
    Q_DIR: Any
    """Direction for which the data holds"""
    Q_DIRLRBG: Any
    """Orientation of the train against the LRBG"""
    Q_DIRSOLR: Any
    """Orientation of the train against the SOLR"""
    Q_DIRTRAIN: Any
    """Running direction against the LRBG"""
    Q_DLRBG: Any
    """Side of the LRBG that the front end is on"""
    Q_DSOLR: Any
    """Side of the SOLR that the front end is on"""
    Q_EMERGENCYSTOP: Any
    """What became of the emergency stop"""
    Q_ENDTIMER: Any
    """An end section timer follows"""
    Q_FRONT: Any
    """End of the train that must leave the restriction"""
    Q_GDIR: Any
    """Sign of the gradient"""
    Q_INFILL: Any
    """Whether the train enters or leaves the infill area"""
    Q_INTEGRITY: Any
    """Train integrity"""
    Q_LENGTH: Any
    """Train integrity"""
    Q_LGTLOC: Any
    """End that triggers the report"""
    Q_LINK: Any
    """Whether the group is linked"""
    Q_LINKORIENTATION: Any
    """Direction in which the group is passed"""
    Q_LINKREACTION: Any
    """Reaction to a linking error"""
    Q_LOCACC: Any
    """Accuracy of the group's location, ±"""
    Q_LOOPDIR: Any
    """Direction of the loop against its marker"""
    Q_LRBG: Any
    """The LRBG"""
    Q_LSSMA: Any
    """Display of the lowest supervised speed"""
    Q_LXSTATUS: Any
    """State of the level crossing"""
    Q_MAMODE: Any
    """The start of the area is a temporary supervised location"""
    Q_MARQSTREASON: Any
    """Reasons for the MA request"""
    Q_MASTERENGINE: Any
    """The leading engine follows"""
    Q_MATIMER: Any
    """The authority has timers"""
    Q_MEDIA: Any
    """Medium"""
    Q_MPOSITION: Any
    """Direction in which the kilometres count up"""
    Q_NETWORKTYPE: Any
    """Type of radio network"""
    Q_NEWCOUNTRY: Any
    """Another country or region follows"""
    Q_NVDRIVER_ADHES: Any
    """The driver may change the adhesion factor"""
    Q_NVEMRRLS: Any
    """When the emergency brake is released"""
    Q_NVGUIPERM: Any
    """The guidance curve may be used"""
    Q_NVINHSMICPERM: Any
    """Speed inaccuracy need not be compensated"""
    Q_NVKINT: Any
    """Integrated correction factors follow"""
    Q_NVKVINTSET: Any
    """Trains that the factors Kv are for"""
    Q_NVLOCACC: Any
    """Default accuracy of locations, ±"""
    Q_NVSBFBPERM: Any
    """Service brake feedback may be used"""
    Q_NVSBTSMPERM: Any
    """The service brake may be used towards a target"""
    Q_NVSRBKTRG: Any
    """The service brake may be used towards a target"""
    Q_ORIENTATION: Any
    """Orientation given to the single balise"""
    Q_OVCONSISTLENGTH: Any
    """The consist length follows"""
    Q_OVERLAP: Any
    """An overlap follows"""
    Q_PBDSR: Any
    """Brake that must keep the distance"""
    Q_PLATFORM: Any
    """Side of the platform"""
    Q_RBC: Any
    """Order for the session with the RBC"""
    Q_RBCENTRY: Any
    """The driver's choice of RBC"""
    Q_REMAINAXLELOAD: Any
    """Room left for an axle load suitability"""
    Q_REMAINCURRENT: Any
    """Room left for a change of allowed current"""
    Q_REMAINLEVELTRANSITION: Any
    """Room left for a level transition"""
    Q_REMAINLOADINGGAUGE: Any
    """Room left for a loading gauge suitability"""
    Q_REMAINTRACTION: Any
    """Room left for a traction suitability"""
    Q_REMAINTRACTIONSYSTEMCHANGE: Any
    """Room left for a change of traction system"""
    Q_RIU: Any
    """Order for the session with the infill unit"""
    Q_RRICONFSTATUS: Any
    """Answer to the request"""
    Q_RRIMACHANGE: Any
    """The authority against the one last sent"""
    Q_SAFECONSISTLENGTH: Any
    """The safe consist length follows"""
    Q_SCALE: Any
    """Resolution of distances"""
    Q_SCALE_LRBG: Any
    """Resolution of distances from the LRBG"""
    Q_SCALE_SOLR: Any
    """Resolution of distances from the SOLR"""
    Q_SCALE_TRACKCOND: Any
    """Resolution of distances"""
    Q_SECTIONTIMER: Any
    """A section timer follows"""
    Q_SERVICEBRAKEFEEDBACK: Any
    """Service brake feedback"""
    Q_SERVICEBRAKEINTERFACE: Any
    """Service brake command"""
    Q_SLEEPSESSION: Any
    """What a sleeping on-board does with the order"""
    Q_SPECADDBRAKEINDADH: Any
    """Brake independent of adhesion"""
    Q_SRSTOP: Any
    """Order to a train in Staff Responsible"""
    Q_SSCODE: Any
    """Spread spectrum code of the loop"""
    Q_STATUS: Any
    """Status of the position at start of mission"""
    Q_STATUSLRBG: Any
    """Status of the position at start of mission"""
    Q_STOPLX: Any
    """The train must stop before the level crossing"""
    Q_SUITABILITY: Any
    """Kind of route suitability"""
    Q_TDCHANGE: Any
    """The track data has changed"""
    Q_TEXT: Any
    """Fixed text"""
    Q_TEXTCLASS: Any
    """Class of the text"""
    Q_TEXTCONFIRM: Any
    """Acknowledgement by the driver"""
    Q_TEXTDISPLAY: Any
    """Conditions that must hold"""
    Q_TEXTREPORT: Any
    """The acknowledgement is reported to an RBC"""
    Q_TRACKDEL: Any
    """Track description was deleted"""
    Q_TRACKINIT: Any
    """The initial state returns, and no profile follows"""
    Q_TRACTIONCUTOFFINTERFACE: Any
    """Traction cut-off command"""
    Q_UPDOWN: Any
    """Direction of transmission"""
    Q_VBCO: Any
    """Order for the virtual balise cover"""
    SECONDS: Any
    """Seconds"""
    STM_SYSTEM_STATUS_MESSAGE: Any
    """Status messages about the STM on display"""
    SYSTEM_STATUS_MESSAGE: Any
    """Status messages on display"""
    TTS: Any
    """Part of the second"""
    T_BRAKE_EMERGENCY: Any
    """Build-up time of the emergency brake"""
    T_BRAKE_EMERGENCY_REACT: Any
    """Reaction time of the emergency brake"""
    T_BRAKE_SERVICE: Any
    """Build-up time of the service brake"""
    T_BRAKE_SERVICE_ABOVE_0: Any
    """The same, for a target speed above 0"""
    T_BRAKE_SERVICE_REACT: Any
    """Reaction time of the service brake"""
    T_CYCLOC: Any
    """Time between position reports"""
    T_CYCRQST: Any
    """Time between repeated MA requests"""
    T_EMA: Any
    """Time-out of the target speed"""
    T_ENDTIMER: Any
    """Time-out of the end section"""
    T_LOA: Any
    """Time-out of the target speed"""
    T_LSSMA: Any
    """Delay before the lowest supervised speed shows"""
    T_MAR: Any
    """Lead of an MA request on the perturbation location"""
    T_NVCONTACT: Any
    """Time allowed without a new radio message"""
    T_NVOVTRP: Any
    """Time for which an override lasts"""
    T_OL: Any
    """Time-out of the overlap"""
    T_RBC: Any
    """Time stamp of the sending RBC"""
    T_RBCACK: Any
    """Time stamp of the message acknowledged"""
    T_RBCCONF: Any
    """Time stamp of the request answered"""
    T_SECTIONTIMER: Any
    """Time-out of the section"""
    T_TEXTDISPLAY: Any
    """Time for which the text shows"""
    T_TIMEOUTRQST: Any
    """Lead of an MA request on a time-out"""
    T_TRACTION_CUT_OFF: Any
    """Time to cut off traction"""
    T_TRAIN: Any
    """Time stamp by the on-board clock"""
    T_TRAIN_REF: Any
    """Time stamp of the message that is answered"""
    T_VBC: Any
    """Validity of the virtual balise cover"""
    V_AXLELOAD: Any
    """Speed limit for the axle load"""
    V_BRAKE_EMERGENCY_COMP: Any
    """Lowest speed of the section"""
    V_BRAKE_SERVICE_COMP: Any
    """Lowest speed of the section"""
    V_DIFF: Any
    """Speed limit for the train category"""
    V_EMA: Any
    """Speed at the end of authority"""
    V_LOA: Any
    """Speed at the end of authority"""
    V_LSSMA: Any
    """Lowest supervised speed on display"""
    V_LX: Any
    """Speed limit on the unprotected level crossing"""
    V_MAIN: Any
    """Signalled speed limit"""
    V_MAMODE: Any
    """Speed limit in the required mode"""
    V_MAXTRAIN: Any
    """Top speed of the train"""
    V_NVALLOWOVTRP: Any
    """Speed up to which override can be selected"""
    V_NVKVINT: Any
    """Speed from which a correction factor Kv applies"""
    V_NVLIMSUPERV: Any
    """Speed limit in Limited Supervision"""
    V_NVONSIGHT: Any
    """Speed limit in On Sight"""
    V_NVREL: Any
    """National release speed"""
    V_NVSHUNT: Any
    """Speed limit in Shunting"""
    V_NVSTFF: Any
    """Speed limit in Staff Responsible"""
    V_NVSUPOVTRP: Any
    """Speed limit during an override"""
    V_NVUNFIT: Any
    """Speed limit in Unfitted"""
    V_PERM: Any
    """Permitted speed on display"""
    V_RELEASE: Any
    """Release speed on display"""
    V_RELEASEDP: Any
    """Release speed for the danger point"""
    V_RELEASEOL: Any
    """Release speed for the overlap"""
    V_REVERSE: Any
    """Speed limit in Reversing"""
    V_SBI: Any
    """Service brake intervention speed on display"""
    V_SETSPEED: Any
    """Set speed on display"""
    V_SM: Any
    """Speed limit in Supervised Manoeuvre"""
    V_SR: Any
    """Speed entered for Staff Responsible"""
    V_STATIC: Any
    """Basic static speed limit"""
    V_TARGET: Any
    """Target speed on display"""
    V_TARGETADVICESPEED: Any
    """Target advice speed on display"""
    V_TRAIN: Any
    """Train speed"""
    V_TSR: Any
    """Speed limit of the temporary restriction"""
    X_TEXT: Any
    """Text"""
    YEAR: Any
    """Year of the century"""
    areas: Any
    border: Any
    categories: Any
    changes: Any
    conditions: Any
    emergency_sections: Any
    end: Any
    fault: Any
    """Why the message in a JRU record is unread"""
    gamma_configurations: Any
    gradients: Any
    groups: Any
    kr_steps: Any
    kv_sets: Any
    lambda_configurations: Any
    levels: Any
    links: Any
    loads: Any
    locations: Any
    main_signal: Any
    message: Any
    packets: Any
    padding: Any
    payload: Any
    platforms: Any
    references: Any
    restrictions: Any
    sections: Any
    service_sections: Any
    size: Any
    speeds: Any
    start: Any
    steps: Any
    time: Any
    """Of a JRU record"""
    traction: Any
    traction_systems: Any


if TYPE_CHECKING:  # it would take milliseconds to make
    class Values(TypedDict, total=False):
        """The keywords of a builder."""

        A_BRAKE_EMERGENCY_COMP: Any
        A_BRAKE_SERVICE_COMP: Any
        A_NVMAXREDADH1: Any
        A_NVMAXREDADH2: Any
        A_NVMAXREDADH3: Any
        A_NVP12: Any
        A_NVP23: Any
        DATA: Any
        DAY: Any
        DMI_SOUND_STATUS: Any
        DMI_SYMB_STATUS: Any
        DRIVER_ID: Any
        D_ADHESION: Any
        D_AXLELOAD: Any
        D_CURRENT: Any
        D_CYCLOC: Any
        D_DP: Any
        D_EMERGENCYSTOP: Any
        D_ENDTIMERSTARTLOC: Any
        D_GRADIENT: Any
        D_INFILL: Any
        D_LEVELTR: Any
        D_LINK: Any
        D_LOC: Any
        D_LOOP: Any
        D_LRBG: Any
        D_LX: Any
        D_MAMODE: Any
        D_MAXSFE_TO_START: Any
        D_MINSFE_TO_END: Any
        D_MINSRE_TO_END: Any
        D_NVOVTRP: Any
        D_NVPOTRP: Any
        D_NVROLL: Any
        D_NVSTFF: Any
        D_OL: Any
        D_PBD: Any
        D_PBDSR: Any
        D_POSOFF: Any
        D_RBCTR: Any
        D_REF: Any
        D_REMAINDISTANCE: Any
        D_REVERSE: Any
        D_SECTIONTIMERSTOPLOC: Any
        D_SOLR: Any
        D_SR: Any
        D_STARTOL: Any
        D_STARTREVERSE: Any
        D_STATIC: Any
        D_SUITABILITY: Any
        D_TAFDISPLAY: Any
        D_TARGET: Any
        D_TEXTDISPLAY: Any
        D_TRACKCOND: Any
        D_TRACKINIT: Any
        D_TRACTION: Any
        D_TSR: Any
        D_VALIDNV: Any
        G_A: Any
        G_PBDSR: Any
        G_TSR: Any
        HOUR: Any
        L_ACKLEVELTR: Any
        L_ACKMAMODE: Any
        L_ADHESION: Any
        L_AXLELOAD: Any
        L_CONSISTFRONTCABAMAX: Any
        L_CONSISTFRONTCABAMIN: Any
        L_CONSISTFRONTCABANOM: Any
        L_CONSISTFRONTENGINEMAX: Any
        L_CONSISTFRONTENGINEMIN: Any
        L_CONSISTFRONTENGINENOM: Any
        L_CONSISTREARCABAMAX: Any
        L_CONSISTREARCABAMIN: Any
        L_CONSISTREARCABANOM: Any
        L_CONSISTREARENGINEMAX: Any
        L_CONSISTREARENGINEMIN: Any
        L_CONSISTREARENGINENOM: Any
        L_DOUBTOVER: Any
        L_DOUBTOVER_LRBG: Any
        L_DOUBTOVER_SOLR: Any
        L_DOUBTUNDER: Any
        L_DOUBTUNDER_LRBG: Any
        L_DOUBTUNDER_SOLR: Any
        L_ENDSECTION: Any
        L_LOOP: Any
        L_LX: Any
        L_MAMODE: Any
        L_MESSAGE: Any
        L_NVKRINT: Any
        L_PACKET: Any
        L_PBDSR: Any
        L_REVERSEAREA: Any
        L_SECTION: Any
        L_STOPLX: Any
        L_TAFDISPLAY: Any
        L_TEXT: Any
        L_TEXTDISPLAY: Any
        L_TRACKCOND: Any
        L_TRAIN: Any
        L_TRAININT: Any
        L_TSR: Any
        MINUTES: Any
        MONTH: Any
        M_AB_STATUS: Any
        M_ACK: Any
        M_ADHESION: Any
        M_AIRTIGHT: Any
        M_AXLELOAD: Any
        M_AXLELOADCAT: Any
        M_BRAKE_COMMAND_STATE: Any
        M_BRAKE_GAMMA_CONF: Any
        M_BRAKE_LAMBDA_CONF: Any
        M_BRAKE_PERCENTAGE: Any
        M_BRAKE_POSITION: Any
        M_CAB_A_STATUS: Any
        M_CAB_B_STATUS: Any
        M_COLD_MVT: Any
        M_CURRENT: Any
        M_DIRECTION_CONTROLLER: Any
        M_DISCREASON: Any
        M_DISCSENDER: Any
        M_DISCTYPE: Any
        M_DRIVERACTIONS: Any
        M_DUP: Any
        M_ECB_STATUS: Any
        M_EDDYCURRENTBRAKE: Any
        M_ELECTROPNEUMATICBRAKE: Any
        M_EP_STATUS: Any
        M_ERROR: Any
        M_KDRY_RST_0: Any
        M_KDRY_RST_1: Any
        M_KDRY_RST_2: Any
        M_KDRY_RST_3: Any
        M_KDRY_RST_4: Any
        M_KDRY_RST_5: Any
        M_KDRY_RST_6: Any
        M_KDRY_RST_7: Any
        M_KDRY_RST_8: Any
        M_KDRY_RST_9: Any
        M_KWET_RST: Any
        M_LEVEL: Any
        M_LEVELTEXTDISPLAY: Any
        M_LEVELTR: Any
        M_LINEAXLELOADCAT: Any
        M_LINEGAUGE: Any
        M_LOADINGGAUGE: Any
        M_LOC: Any
        M_MAGNETICSHOEBRAKE: Any
        M_MAMODE: Any
        M_MCOUNT: Any
        M_MODE: Any
        M_MODETEXTDISPLAY: Any
        M_MSB_STATUS: Any
        M_NATIONAL_SYSTEM_ISOLATION: Any
        M_NOM_ROT_MASS: Any
        M_NON_LEADING: Any
        M_NVAVADH: Any
        M_NVCONTACT: Any
        M_NVDERUN: Any
        M_NVEBCL: Any
        M_NVKRINT: Any
        M_NVKTINT: Any
        M_NVKVINT: Any
        M_NVKVINT_HIGH: Any
        M_PASSIVE_SHUNTING: Any
        M_PLATFORM: Any
        M_POSITION: Any
        M_RB_STATUS: Any
        M_REGENERATIVEBRAKE: Any
        M_REMOTE_SHUNTING_STATE: Any
        M_SDMSUPSTAT: Any
        M_SDMTYPE: Any
        M_SLEEPING: Any
        M_TCO_COMMAND_STATE: Any
        M_TRACKCOND: Any
        M_TRACKCONDBC: Any
        M_TRACKCOND_TI: Any
        M_TRACTION: Any
        M_TRACTION_STATUS: Any
        M_TRAIN_DATA_ENTRY: Any
        M_TRAIN_INTEGRITY_INFO: Any
        M_TTI: Any
        M_VERSION: Any
        M_VOLTAGE: Any
        NC_CDDIFF: Any
        NC_CDTRAIN: Any
        NC_DIFF: Any
        NC_TRAIN: Any
        NID_BG: Any
        NID_C: Any
        NID_CTRACTION: Any
        NID_EM: Any
        NID_ENGINE: Any
        NID_ENGINE_LEADING: Any
        NID_ERRORBG: Any
        NID_LOOP: Any
        NID_LRBG: Any
        NID_LTRBG: Any
        NID_LX: Any
        NID_MESSAGE: Any
        NID_MN: Any
        NID_NRBCMESSAGE: Any
        NID_NTC: Any
        NID_OPERATIONAL: Any
        NID_PACKET: Any
        NID_PRVLRBG: Any
        NID_RADIO: Any
        NID_RBC: Any
        NID_RIU: Any
        NID_SOLR: Any
        NID_STM: Any
        NID_STMEVENT: Any
        NID_STMPACKET: Any
        NID_STMX: Any
        NID_TEXTMESSAGE: Any
        NID_TSR: Any
        NID_VBCMK: Any
        NID_XUSER: Any
        N_AXLE: Any
        N_BRAKE_CONF: Any
        N_BRAKE_CONF_gamma_configurations: Any
        N_BRAKE_CONF_lambda_configurations: Any
        N_BRAKE_SECTIONS: Any
        N_BRAKE_SECTIONS_emergency_sections: Any
        N_BRAKE_SECTIONS_service_sections: Any
        N_ITER: Any
        N_ITER_M_TRACTION: Any
        N_ITER_M_VERSION: Any
        N_ITER_NID_C: Any
        N_ITER_NID_NTC: Any
        N_ITER_NID_RADIO: Any
        N_ITER_areas: Any
        N_ITER_categories: Any
        N_ITER_changes: Any
        N_ITER_conditions: Any
        N_ITER_gradients: Any
        N_ITER_groups: Any
        N_ITER_kr_steps: Any
        N_ITER_kv_sets: Any
        N_ITER_levels: Any
        N_ITER_links: Any
        N_ITER_loads: Any
        N_ITER_locations: Any
        N_ITER_platforms: Any
        N_ITER_references: Any
        N_ITER_restrictions: Any
        N_ITER_sections: Any
        N_ITER_speeds: Any
        N_ITER_steps: Any
        N_ITER_traction: Any
        N_ITER_traction_systems: Any
        N_PIG: Any
        N_REMAINASP: Any
        N_REMAINEOAINTERVALS: Any
        N_REMAINGRADIENTCHANGE: Any
        N_REMAINGRADIENTCHANGES: Any
        N_REMAINLINKEDBG: Any
        N_REMAINLX: Any
        N_REMAINMASECTION: Any
        N_REMAINMODEPROFILE: Any
        N_REMAINPBD: Any
        N_REMAINPLATFORM: Any
        N_REMAINSPEEDCHANGE: Any
        N_REMAINTRACKCOND: Any
        N_REMAINTRACKCONDITION: Any
        N_REMAINTSR: Any
        N_TOTAL: Any
        N_TRACKCOND_TI: Any
        N_TRACKCOND_TI_conditions: Any
        OTHER_DATA: Any
        Q_ADDRESTRICTIONS: Any
        Q_ASPECT: Any
        Q_BRAKE_CAPT_TYPE: Any
        Q_CAB_B: Any
        Q_CONFTEXTDISPLAY: Any
        Q_DANGERPOINT: Any
        Q_DESK: Any
        Q_DIFF: Any
        Q_DIR: Any
        Q_DIRLRBG: Any
        Q_DIRSOLR: Any
        Q_DIRTRAIN: Any
        Q_DLRBG: Any
        Q_DSOLR: Any
        Q_EMERGENCYSTOP: Any
        Q_ENDTIMER: Any
        Q_FRONT: Any
        Q_GDIR: Any
        Q_INFILL: Any
        Q_INTEGRITY: Any
        Q_LENGTH: Any
        Q_LGTLOC: Any
        Q_LINK: Any
        Q_LINKORIENTATION: Any
        Q_LINKREACTION: Any
        Q_LOCACC: Any
        Q_LOOPDIR: Any
        Q_LRBG: Any
        Q_LSSMA: Any
        Q_LXSTATUS: Any
        Q_MAMODE: Any
        Q_MARQSTREASON: Any
        Q_MASTERENGINE: Any
        Q_MATIMER: Any
        Q_MEDIA: Any
        Q_MPOSITION: Any
        Q_NETWORKTYPE: Any
        Q_NEWCOUNTRY: Any
        Q_NVDRIVER_ADHES: Any
        Q_NVEMRRLS: Any
        Q_NVGUIPERM: Any
        Q_NVINHSMICPERM: Any
        Q_NVKINT: Any
        Q_NVKVINTSET: Any
        Q_NVLOCACC: Any
        Q_NVSBFBPERM: Any
        Q_NVSBTSMPERM: Any
        Q_NVSRBKTRG: Any
        Q_ORIENTATION: Any
        Q_OVCONSISTLENGTH: Any
        Q_OVERLAP: Any
        Q_PBDSR: Any
        Q_PLATFORM: Any
        Q_RBC: Any
        Q_RBCENTRY: Any
        Q_REMAINAXLELOAD: Any
        Q_REMAINCURRENT: Any
        Q_REMAINLEVELTRANSITION: Any
        Q_REMAINLOADINGGAUGE: Any
        Q_REMAINTRACTION: Any
        Q_REMAINTRACTIONSYSTEMCHANGE: Any
        Q_RIU: Any
        Q_RRICONFSTATUS: Any
        Q_RRIMACHANGE: Any
        Q_SAFECONSISTLENGTH: Any
        Q_SCALE: Any
        Q_SCALE_LRBG: Any
        Q_SCALE_SOLR: Any
        Q_SCALE_TRACKCOND: Any
        Q_SECTIONTIMER: Any
        Q_SERVICEBRAKEFEEDBACK: Any
        Q_SERVICEBRAKEINTERFACE: Any
        Q_SLEEPSESSION: Any
        Q_SPECADDBRAKEINDADH: Any
        Q_SRSTOP: Any
        Q_SSCODE: Any
        Q_STATUS: Any
        Q_STATUSLRBG: Any
        Q_STOPLX: Any
        Q_SUITABILITY: Any
        Q_TDCHANGE: Any
        Q_TEXT: Any
        Q_TEXTCLASS: Any
        Q_TEXTCONFIRM: Any
        Q_TEXTDISPLAY: Any
        Q_TEXTREPORT: Any
        Q_TRACKDEL: Any
        Q_TRACKINIT: Any
        Q_TRACTIONCUTOFFINTERFACE: Any
        Q_UPDOWN: Any
        Q_VBCO: Any
        SECONDS: Any
        STM_SYSTEM_STATUS_MESSAGE: Any
        SYSTEM_STATUS_MESSAGE: Any
        TTS: Any
        T_BRAKE_EMERGENCY: Any
        T_BRAKE_EMERGENCY_REACT: Any
        T_BRAKE_SERVICE: Any
        T_BRAKE_SERVICE_ABOVE_0: Any
        T_BRAKE_SERVICE_REACT: Any
        T_CYCLOC: Any
        T_CYCRQST: Any
        T_EMA: Any
        T_ENDTIMER: Any
        T_LOA: Any
        T_LSSMA: Any
        T_MAR: Any
        T_NVCONTACT: Any
        T_NVOVTRP: Any
        T_OL: Any
        T_RBC: Any
        T_RBCACK: Any
        T_RBCCONF: Any
        T_SECTIONTIMER: Any
        T_TEXTDISPLAY: Any
        T_TIMEOUTRQST: Any
        T_TRACTION_CUT_OFF: Any
        T_TRAIN: Any
        T_TRAIN_REF: Any
        T_VBC: Any
        V_AXLELOAD: Any
        V_BRAKE_EMERGENCY_COMP: Any
        V_BRAKE_SERVICE_COMP: Any
        V_DIFF: Any
        V_EMA: Any
        V_LOA: Any
        V_LSSMA: Any
        V_LX: Any
        V_MAIN: Any
        V_MAMODE: Any
        V_MAXTRAIN: Any
        V_NVALLOWOVTRP: Any
        V_NVKVINT: Any
        V_NVLIMSUPERV: Any
        V_NVONSIGHT: Any
        V_NVREL: Any
        V_NVSHUNT: Any
        V_NVSTFF: Any
        V_NVSUPOVTRP: Any
        V_NVUNFIT: Any
        V_PERM: Any
        V_RELEASE: Any
        V_RELEASEDP: Any
        V_RELEASEOL: Any
        V_REVERSE: Any
        V_SBI: Any
        V_SETSPEED: Any
        V_SM: Any
        V_SR: Any
        V_STATIC: Any
        V_TARGET: Any
        V_TARGETADVICESPEED: Any
        V_TRAIN: Any
        V_TSR: Any
        X_TEXT: Any
        YEAR: Any
        areas: Any
        border: Any
        categories: Any
        changes: Any
        conditions: Any
        emergency_sections: Any
        end: Any
        gamma_configurations: Any
        gradients: Any
        groups: Any
        kr_steps: Any
        kv_sets: Any
        lambda_configurations: Any
        levels: Any
        links: Any
        loads: Any
        locations: Any
        main_signal: Any
        message: Any
        packets: Any
        padding: Any
        payload: Any
        platforms: Any
        references: Any
        restrictions: Any
        sections: Any
        service_sections: Any
        size: Any
        speeds: Any
        start: Any
        steps: Any
        time: Any
        traction: Any
        traction_systems: Any
        surplus: Any
else:
    Values = dict
