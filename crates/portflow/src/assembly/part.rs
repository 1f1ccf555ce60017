//! What assemblies are made of.

use std::borrow::Cow;
use std::ptr;
use std::sync::Arc;

use portflow_engine::mimic::Mimic;
use portflow_engine::{Problem, Terminals};
use portflow_graph::Network;
use portflow_typing::{PortLabel, Typing};

use crate::{CompactTyping, GradedTyping, port_labels};

/// What an [`Assembly`](crate::Assembly) is made of. A reference to any of these converts to it.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Part<'a> {
    /// A network, which is compacted once however often it is added.
    Network(&'a Network),
    /// A principal typing as tables.
    Typing(&'a Typing),
    /// A principal typing at any number of ports.
    Compact(&'a CompactTyping),
    /// The same with its guarantees. Only [`Solver::survive`](crate::Solver::survive) reads those.
    Graded(&'a GradedTyping),
}

/// A [`Part`] that an assembly can keep. Any of those converts to it, alone or in an `Arc`. Clones share the part.
#[derive(Debug, Clone)]
pub struct OwnedPart(Shared);

#[derive(Debug, Clone)]
enum Shared {
    Network(Arc<Network>),
    Typing(Arc<Typing>),
    Compact(Arc<CompactTyping>),
    Graded(Arc<GradedTyping>),
}

macro_rules! conversions {
    ($($variant:ident($kind:ty)),*) => {$(
        impl<'a> From<&'a $kind> for Part<'a> {
            fn from(part: &'a $kind) -> Self {
                Self::$variant(part)
            }
        }

        impl From<Arc<$kind>> for OwnedPart {
            fn from(part: Arc<$kind>) -> Self {
                Self(Shared::$variant(part))
            }
        }

        impl From<$kind> for OwnedPart {
            fn from(part: $kind) -> Self {
                Arc::new(part).into()
            }
        }
    )*};
}
conversions!(Network(Network), Typing(Typing), Compact(CompactTyping), Graded(GradedTyping));

impl<'a> From<&'a OwnedPart> for Part<'a> {
    fn from(part: &'a OwnedPart) -> Self {
        match &part.0 {
            Shared::Network(network) => Self::Network(network),
            Shared::Typing(typing) => Self::Typing(typing),
            Shared::Compact(typing) => Self::Compact(typing),
            Shared::Graded(typing) => Self::Graded(typing),
        }
    }
}

impl<'a> Part<'a> {
    pub(crate) fn labels(self) -> Cow<'a, [PortLabel]> {
        match self {
            Self::Network(network) => port_labels(network).into(),
            Self::Typing(typing) => typing.ports().into(),
            Self::Compact(typing) => typing.ports().into(),
            Self::Graded(typing) => typing.plain().ports().into(),
        }
    }

    /// Its connected pieces as they stand. Those of a network need not be feasible.
    pub(crate) fn pieces(self) -> Cow<'a, [Mimic<'a>]> {
        match self {
            Self::Network(network) => {
                let problems = Problem::components(network, &Terminals::apart(network));
                problems.iter().map(Mimic::of_problem).collect()
            }
            Self::Typing(typing) => typing.components().iter().map(Mimic::of_component).collect(),
            Self::Compact(typing) => typing.pieces().into(),
            Self::Graded(typing) => typing.plain().pieces().into(),
        }
    }

    /// The same for every use of one part.
    pub(super) fn address(self) -> usize {
        match self {
            Self::Network(network) => ptr::from_ref(network).addr(),
            Self::Typing(typing) => ptr::from_ref(typing).addr(),
            Self::Compact(typing) => ptr::from_ref(typing).addr(),
            Self::Graded(typing) => ptr::from_ref(typing).addr(),
        }
    }
}
