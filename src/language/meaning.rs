//! What a word or phrase can mean. Each is a key of `[meanings]` in the lexicon.

use serde::Deserialize;
use strum::{EnumIter, EnumString};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Deserialize, EnumIter, EnumString)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Meaning {
    Filler,
    Polite,
    Subject,
    Lead,
    Then,
    Want,
    Go,
    Take,
    Visit,
    Turn,
    Make,
    Leave,
    Halt,
    Be,
    Reach,
    Thither,
    To,
    Until,
    Toward,
    Into,
    Through,
    Past,
    Across,
    Along,
    Round,
    At,
    InFrontOf,
    KeepOut,
    After,
    OncePast,
    Before,
    Beside,
    Opposite,
    Between,
    Of,
    And,
    Exactly,
    Left,
    Right,
    Front,
    Rear,
    AboutTurn,
    UTurn,
    Slightly,
    Sharply,
    SideLead,
    Side,
    Clock,
    Onward,
    Backward,
    Closer,
    AllTheWay,
    LongWay,
    ShortWay,
    Definite,
    Determiner,
    Plain,
    Door,
    Room,
    RoomType,
    Area,
    Corridor,
    Surface,
    Turning,
    Junction,
    Crossing,
    Tee,
    Corner,
    End,
    DeadEnd,
    Wall,
    One,
    It,
    Here,
    Next,
    Last,
    LastButOne,
    Nearest,
    OrdinalSuffix,
    ZeroDigit,
    NumberSign,
    Roughly,
    OrSo,
    Point,
    AndAHalf,
    Half,
    Article,
    Degrees,
    QuarterTurn,
    SmallWord,
    Correction,
    Negation,
    Contrast,
    NotNow,
    Chatter,
    Aside,
    Yes,
    No,
    Resume,
    Cancel,
    Repeat,
    Help,
    Slower,
    Faster,
    Sleep,
    WakeUp,
    WhereTo,
    WhereIs,
    HowFar,
    Question,
    // Only the loose reading knows these, which are the keys of `[descriptions]`.
    Idle,
    Goal,
    Position,
    TooFar,
    If,
    Or,
    BackTo,
    Face,
    SoThat,
    Follow,
    Seek,
    See,
    Arriving,
    WillReach,
    With,
    Away,
    Within,
    Almost,
    ThisOne,
    Block,
    InFront,
    Behind,
    BothSides,
    Portion,
    Longer,
    Shorter,
    OnlyLeftOrRight,
    Empty,
    MayGo,
    Winding,
    WayEnds,
    Passing,
    Times,
    // And these are the keys of `[conversation]`.
    WhereAmI,
    HowFarNow,
    GoBack,
    Retrace,
    Undo,
    Forget,
    Remember,
    ThisIs,
    ThisRoomIs,
    Called,
    Objection,
    Earlier,
    Later,
    Other,
    OtherSide,

    // These carry a value, and have tables of their own.
    Number,
    Amount,
    Nth,
    StopWord,
    Label,
    Length,
    Duration,
}

impl Meaning {
    /// Whether the grammar of clauses is without it, and takes its words for strange ones.
    pub fn is_extra(self) -> bool {
        (Self::Idle..=Self::OtherSide).contains(&self)
    }

    /// Whether passing over such a word could change where the rider means to go.
    pub fn is_spatial(self) -> bool {
        use Meaning::*;
        matches!(
            self,
            Left | Right
                | Door
                | Room
                | RoomType
                | Corridor
                | Junction
                | Crossing
                | Corner
                | End
                | Nth
                | Last
                | One
                | Length
        ) || matches!(self, Past | Before | Opposite | Between | Through | Until | Backward | Degrees)
    }
}
