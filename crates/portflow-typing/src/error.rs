//! Why an operation on typings was refused.

use portflow_number::{Direction, NumberError};

use crate::Typing;

/// Why an operation on typings was refused. Infeasibility is no error: see [`Outcome`](crate::Outcome).
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TypingError {
    /// No port has this name.
    #[error("there is no port `{name}`; {}", list_ports(ports))]
    #[non_exhaustive]
    UnknownPort {
        /// The name asked for.
        name: String,
        /// The ports that exist.
        ports: Vec<String>,
    },
    /// One set or assignment names a port twice.
    #[error("the port `{name}` is given twice; {}", list_ports(ports))]
    #[non_exhaustive]
    RepeatedPort {
        /// The name.
        name: String,
        /// The ports that exist.
        ports: Vec<String>,
    },
    /// Two ports of one typing would share a name.
    #[error("two ports are named `{name}`: rename one of them")]
    #[non_exhaustive]
    NameClash {
        /// The name.
        name: String,
    },
    /// Two inputs, or two outputs, were to be bound.
    #[error(
        "cannot bind `{first}` to `{second}`: both are `{direction}` ports. Bind an input to an \
         output, or give one of them the direction `both`"
    )]
    #[non_exhaustive]
    SameDirection {
        /// One port.
        first: String,
        /// The other.
        second: String,
        /// Their direction.
        direction: Direction,
    },
    /// A port was assigned an infinity.
    #[error("the value of the port `{name}` must be finite")]
    #[non_exhaustive]
    InfiniteValue {
        /// The port.
        name: String,
    },
    /// One connected part has more than [`Typing::MAX_PORTS`] ports.
    #[error(
        "a full typing can have at most {} connected ports, and this has {ports}",
        Typing::MAX_PORTS
    )]
    #[non_exhaustive]
    TooManyPorts {
        /// How many it has.
        ports: usize,
    },
    /// Tables do not fit the ports that they were given with.
    #[error("the tables do not fit their ports: {reason}")]
    #[non_exhaustive]
    Malformed {
        /// What is wrong.
        reason: &'static str,
    },
    /// The numbers are past a limit.
    #[error(transparent)]
    Number(#[from] NumberError),
}

fn list_ports(ports: &[String]) -> String {
    const SHOWN: usize = 60;
    match ports.len() {
        0 => "there are no ports".to_owned(),
        1..=SHOWN => format!("the ports are {}", ports.join(", ")),
        count => format!("the ports are {} and {} more", ports[..SHOWN].join(", "), count - SHOWN),
    }
}
