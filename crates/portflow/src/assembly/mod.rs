//! Composing networks and saved typings.

mod beside;
mod beside_lines;
mod blame;
mod compose;
mod error;
mod graded;
mod join;
mod live;
mod part;
mod tree;
mod wiring;

use portflow_typing::Outcome;

pub use self::blame::AssemblyConflict;
pub use self::error::AssemblyError;
pub use self::live::LiveAssembly;
pub use self::part::{OwnedPart, Part};

/// One use of a part.
#[derive(Debug, Clone)]
struct Member<'a> {
    name: String,
    is_labelled: bool,
    held: Held<'a>,
}

#[derive(Debug, Clone)]
enum Held<'a> {
    Borrowed(Part<'a>),
    Owned(OwnedPart),
}

impl Member<'_> {
    fn part(&self) -> Part<'_> {
        match &self.held {
            Held::Borrowed(part) => *part,
            Held::Owned(part) => part.into(),
        }
    }
}

/// Parts and the bindings between their ports, for [`Solver::compose`](crate::Solver::compose).
///
/// Ports of one name in two parts bind, as do those given to [`bind`](Self::bind): what leaves through one enters
/// through the other. An input binds to an output, and a two-way port to any. The other ports stay open, in the order in
/// which they were added.
///
/// ```
/// use portflow::{Assembly, Direction, Network, Solver};
///
/// let mut builder = Network::builder();
/// builder.port("in", Direction::In, "tap", 0..=10);
/// builder.port("out", Direction::Out, "tap", 0..);
/// builder.supply("tap", -3..=-3);
/// let street = builder.build()?;
///
/// let mut assembly = Assembly::new();
/// assembly.add_labelled("upper", &street).add_labelled("lower", &street).bind("upper.out", "lower.in");
/// let typing = Solver::new().compose(&assembly)?.into_result()?;
/// assert_eq!(typing.type_of(["upper.in"])?.to_string(), "[6, 10]");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Assembly<'a> {
    members: Vec<Member<'a>>,
    bindings: Vec<[String; 2]>,
}

impl<'a> Assembly<'a> {
    /// An assembly with no parts.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a part whose ports keep their names. `name` stands for it in errors and conflicts.
    pub fn add(&mut self, name: impl Into<String>, part: impl Into<Part<'a>>) -> &mut Self {
        self.push(name.into(), false, Held::Borrowed(part.into()))
    }

    /// Adds a part whose ports are renamed to `label.port`, so that one part can be used many times.
    pub fn add_labelled(
        &mut self,
        label: impl Into<String>,
        part: impl Into<Part<'a>>,
    ) -> &mut Self {
        self.push(label.into(), true, Held::Borrowed(part.into()))
    }

    /// As [`add`](Self::add), for a part that the assembly keeps. With only such parts it is an `Assembly<'static>`.
    pub fn add_owned(&mut self, name: impl Into<String>, part: impl Into<OwnedPart>) -> &mut Self {
        self.push(name.into(), false, Held::Owned(part.into()))
    }

    /// As [`add_labelled`](Self::add_labelled), for a part that the assembly keeps.
    pub fn add_owned_labelled(
        &mut self,
        label: impl Into<String>,
        part: impl Into<OwnedPart>,
    ) -> &mut Self {
        self.push(label.into(), true, Held::Owned(part.into()))
    }

    fn push(&mut self, name: String, is_labelled: bool, held: Held<'a>) -> &mut Self {
        self.members.push(Member { name, is_labelled, held });
        self
    }

    /// Binds two ports, which may belong to one part. Names are checked when the assembly is composed.
    pub fn bind(&mut self, first: impl Into<String>, second: impl Into<String>) -> &mut Self {
        self.bindings.push([first.into(), second.into()]);
        self
    }
}

type Composed<T> = Result<Outcome<T, AssemblyConflict>, AssemblyError>;
