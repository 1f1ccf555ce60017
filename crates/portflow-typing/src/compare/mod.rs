//! Subtyping: whether one part can replace another.

mod containment;
mod point;

use portflow_number::{Amount, Direction};

use self::containment::{escape_from_bounds, escape_from_typing};
use crate::contract::{Bound, moved};
use crate::port::matching;
use crate::{Assignment, Contract, PortLabel, Typing, TypingError};

/// One side of a [`Comparison`]. A `&Typing` or a `&Contract` converts to it.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Interface<'a> {
    /// A principal typing.
    Typing(&'a Typing),
    /// A contract.
    Contract(&'a Contract),
}

impl<'a> From<&'a Typing> for Interface<'a> {
    fn from(typing: &'a Typing) -> Self {
        Self::Typing(typing)
    }
}

impl<'a> From<&'a Contract> for Interface<'a> {
    fn from(contract: &'a Contract) -> Self {
        Self::Contract(contract)
    }
}

impl<'a> Interface<'a> {
    fn ports(self) -> &'a [PortLabel] {
        match self {
            Self::Typing(typing) => typing.ports(),
            Self::Contract(contract) => contract.ports(),
        }
    }

    /// Bounds that define what it allows, over the positions of `ports`.
    fn bounds_over(self, ports: &[PortLabel]) -> Result<Vec<Bound>, TypingError> {
        let positions = matching(ports, self.ports())?;
        let bounds = match self {
            Self::Typing(typing) => typing.facets()?,
            Self::Contract(contract) => contract.bounds(),
        };
        Ok(moved(bounds, &positions))
    }

    /// An assignment that this allows and `other` does not.
    pub(crate) fn beyond(self, other: Interface<'_>) -> Result<Option<Assignment>, TypingError> {
        let ports = self.ports();
        let targets = other.bounds_over(ports)?;
        let point = match self {
            Self::Typing(typing) => escape_from_typing(typing, &targets),
            Self::Contract(contract) => escape_from_bounds(ports, &contract.bounds(), &targets)?,
        };
        Ok(point.map(|inflows| assignment(ports, inflows)))
    }
}

/// Whether a new part can replace an old one, with an assignment to show it if not.
///
/// Ports match by name, in any order, and must agree in direction. Either side may be a [`Typing`] or a [`Contract`].
///
/// ```
/// use portflow_typing::{Comparison, Direction, Interval, PortLabel, Typing};
///
/// let pipe = |capacity: i32| {
///     let bounds = Interval::try_from(0..=capacity).unwrap();
///     let ends = [PortLabel::new("a", Direction::In), PortLabel::new("b", Direction::Out)];
///     let typing = Typing::one_node(ends.map(|end| (end, bounds.clone())), &Interval::ZERO);
///     typing.unwrap().into_result().unwrap()
/// };
/// assert!(Comparison::angelic(&pipe(5), &pipe(8))?.is_substitutable());
/// let narrowed = Comparison::angelic(&pipe(8), &pipe(5))?;
/// assert_eq!(narrowed.witness().unwrap().to_string(), "a=8 b=8");
/// # Ok::<(), portflow_typing::TypingError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Comparison {
    witness: Option<Assignment>,
    equality: Option<bool>,
    /// For a demonic comparison, the witnesses against input and output safety.
    hazards: Option<[Option<Assignment>; 2]>,
}

impl Comparison {
    /// Decides the paper's subtyping: whether `new` carries every assignment that `old` does.
    ///
    /// Two typings take time near the size of their tables, at any number of ports. A contract may need linear
    /// programming.
    ///
    /// # Errors
    /// If the ports differ, or linear programming is needed past [`Contract::MAX_PORTS`].
    pub fn angelic<'a>(
        old: impl Into<Interface<'a>>,
        new: impl Into<Interface<'a>>,
    ) -> Result<Self, TypingError> {
        let (old, new) = (old.into(), new.into());
        let witness = old.beyond(new)?;
        let is_equal = witness.is_none() && new.beyond(old)?.is_none();
        Ok(Self::decided(witness, Some(is_equal)))
    }

    /// An angelic comparison that was made without tables.
    #[doc(hidden)]
    pub fn decided(witness: Option<Assignment>, equality: Option<bool>) -> Self {
        Self { witness, equality, hazards: None }
    }

    /// The demonic comparison, if this angelic one settles it.
    #[doc(hidden)]
    pub fn as_demonic(&self) -> Option<Self> {
        let hazards = Some([self.witness.clone(), self.witness.clone()]);
        (self.is_equal() || self.witness.is_some()).then(|| Self { hazards, ..self.clone() })
    }

    /// Decides the paper's strong subtyping, for a `new` part that may route flow in any way that it can.
    ///
    /// The replacement is *input-safe* if, for all values of the `In` ports that `old` accepts, both allow the same
    /// values at the other ports; and *output-safe* likewise for the `Out` ports. A `Both` port is never among the
    /// given ones: the part chooses its value, which is the cautious reading.
    ///
    /// # Errors
    /// If the ports differ, or `new` allows strictly more and links more than [`Contract::MAX_PORTS`] ports. A contract
    /// may meet that limit in any case.
    pub fn demonic<'a>(
        old: impl Into<Interface<'a>>,
        new: impl Into<Interface<'a>>,
    ) -> Result<Self, TypingError> {
        let (old, new) = (old.into(), new.into());
        let angelic = Self::angelic(old, new)?;
        if let Some(settled) = angelic.as_demonic() {
            return Ok(settled);
        }
        let ports = old.ports();
        let (old, new) = (old.bounds_over(ports)?, new.bounds_over(ports)?);
        let hazards =
            [hazard(ports, &old, &new, Direction::In)?, hazard(ports, &old, &new, Direction::Out)?];
        Ok(Self { hazards: Some(hazards), ..angelic })
    }

    /// Whether the new part can replace the old. For a demonic comparison that means input-safe and output-safe.
    pub fn is_substitutable(&self) -> bool {
        self.witness.is_none() && self.hazards.iter().flatten().all(Option::is_none)
    }

    /// Whether both are proven to allow exactly the same assignments.
    pub fn is_equal(&self) -> bool {
        self.equality == Some(true)
    }

    /// The same, or `None` if that was left open, which happens only past [`Typing::MAX_PORTS`] connected ports.
    pub fn equality(&self) -> Option<bool> {
        self.equality
    }

    /// Finite values for all the ports that the old part carries and the new one cannot, if there are any.
    pub fn witness(&self) -> Option<&Assignment> {
        self.witness.as_ref()
    }

    /// Whether the replacement is input-safe, or `None` unless the comparison was demonic.
    pub fn is_input_safe(&self) -> Option<bool> {
        self.hazards.as_ref().map(|[input, _]| input.is_none())
    }

    /// Whether the replacement is output-safe, or `None` unless the comparison was demonic.
    pub fn is_output_safe(&self) -> Option<bool> {
        self.hazards.as_ref().map(|[_, output]| output.is_none())
    }

    /// Why the replacement is not input-safe: the [`witness`](Self::witness) if there is one, and else an assignment
    /// that only the new part carries, although the old one accepts its inputs.
    pub fn input_witness(&self) -> Option<&Assignment> {
        self.hazards.as_ref()?[0].as_ref()
    }

    /// Why the replacement is not output-safe, in the same way.
    pub fn output_witness(&self) -> Option<&Assignment> {
        self.hazards.as_ref()?[1].as_ref()
    }
}

/// An assignment that `new` allows and `old` does not, although `old` accepts its values at the `given` ports.
fn hazard(
    ports: &[PortLabel],
    old: &[Bound],
    new: &[Bound],
    given: Direction,
) -> Result<Option<Assignment>, TypingError> {
    // `old` accepts the given values if they meet its bounds beside some values for copies of the other ports.
    let copy =
        |port: usize| if ports[port].direction() == given { port } else { ports.len() + port };
    let copies: Vec<usize> = (0..ports.len()).map(copy).collect();
    let mut bounds = [new.to_vec(), moved(old.to_vec(), &copies)].concat();
    bounds.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(escape_from_bounds(ports, &bounds, old)?.map(|inflows| assignment(ports, inflows)))
}

fn assignment(ports: &[PortLabel], inflows: Vec<Amount>) -> Assignment {
    let values = ports.iter().zip(inflows);
    values.map(|(port, inflow)| (port.name(), port.direction().inward(inflow))).collect()
}
