//! A result as values that keep their types, for a front end that is not text.

use std::borrow::Cow;

use portflow::Amount;
use portflow_formats::json_amount;
use serde::ser::{self, Error as _, Impossible, Serialize, Serializer};
use serde_json::Error;

/// The names under which [`pieces`](super::pieces) marks what JSON cannot tell from text or from other objects.
pub(super) const AMOUNT: &str = "Amount";
pub(super) const NODE: &str = "Node";
const RANGE: &str = "Range";

/// A field of a result. Unlike JSON, it tells a node from text, and an exact number from a float.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// No value.
    Null,
    /// A yes or a no.
    Flag(bool),
    /// A count or an index.
    Count(i128),
    /// An exact number.
    Amount(Amount),
    /// An estimate, or a number under physics.
    Float(f64),
    /// Any text that is not a node.
    Text(Cow<'static, str>),
    /// The name of a node.
    Node(String),
    /// The least and the greatest of something.
    Range(Box<[Value; 2]>),
    /// A list.
    List(Vec<Value>),
    /// Keys, each [`Text`](Self::Text) or a [`Node`](Self::Node), with their values.
    Object(Vec<(Value, Value)>),
}

impl Value {
    pub(crate) fn of(result: &impl Serialize) -> Self {
        result.serialize(Tree).expect("a result has only numbers, text, lists and objects")
    }
}

/// The JSON that it was made from.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_none(),
            Self::Flag(flag) => flag.serialize(serializer),
            Self::Count(count) => count.serialize(serializer),
            Self::Amount(amount) => {
                serializer.serialize_newtype_struct(AMOUNT, &json_amount(amount))
            }
            Self::Float(float) => float.serialize(serializer),
            Self::Text(text) => text.serialize(serializer),
            Self::Node(name) => serializer.serialize_newtype_struct(NODE, name),
            Self::Range(ends) => {
                let mut range = serializer.serialize_struct(RANGE, 2)?;
                ser::SerializeStruct::serialize_field(&mut range, "min", &ends[0])?;
                ser::SerializeStruct::serialize_field(&mut range, "max", &ends[1])?;
                ser::SerializeStruct::end(range)
            }
            Self::List(items) => items.serialize(serializer),
            Self::Object(fields) => {
                serializer.collect_map(fields.iter().map(|(key, it)| (key, it)))
            }
        }
    }
}

struct Tree;

macro_rules! plain {
    ($($method:ident($type:ty) => $variant:ident,)*) => {$(
        fn $method(self, value: $type) -> Result<Value, Error> {
            Ok(Value::$variant(value.into()))
        }
    )*};
}

impl Serializer for Tree {
    type Ok = Value;
    type Error = Error;
    type SerializeSeq = Items;
    type SerializeTuple = Items;
    type SerializeTupleStruct = Impossible<Value, Error>;
    type SerializeTupleVariant = Impossible<Value, Error>;
    type SerializeMap = Fields;
    type SerializeStruct = Fields;
    type SerializeStructVariant = Impossible<Value, Error>;

    plain! {
        serialize_bool(bool) => Flag,
        serialize_i8(i8) => Count,
        serialize_i16(i16) => Count,
        serialize_i32(i32) => Count,
        serialize_i64(i64) => Count,
        serialize_i128(i128) => Count,
        serialize_u8(u8) => Count,
        serialize_u16(u16) => Count,
        serialize_u32(u32) => Count,
        serialize_u64(u64) => Count,
        serialize_f32(f32) => Float,
        serialize_f64(f64) => Float,
    }

    fn serialize_char(self, letter: char) -> Result<Value, Error> {
        self.collect_str(&letter)
    }

    fn serialize_str(self, text: &str) -> Result<Value, Error> {
        Ok(Value::Text(text.to_owned().into()))
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Value, Error> {
        self.collect_seq(bytes)
    }

    fn serialize_none(self) -> Result<Value, Error> {
        Ok(Value::Null)
    }

    fn serialize_some<T: ?Sized + Serialize>(self, value: &T) -> Result<Value, Error> {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Result<Value, Error> {
        Ok(Value::Null)
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<Value, Error> {
        Ok(Value::Null)
    }

    fn serialize_unit_variant(self, _: &str, _: u32, name: &'static str) -> Result<Value, Error> {
        Ok(Value::Text(name.into()))
    }

    fn serialize_newtype_struct<T: ?Sized + Serialize>(
        self,
        name: &str,
        value: &T,
    ) -> Result<Value, Error> {
        if name == AMOUNT {
            let text = serde_json::to_string(value)?;
            // An exact answer may have more digits than a file is allowed.
            let text = text.trim_matches('"');
            return text.parse().map(Value::Amount).or_else(|_| self.serialize_str(text));
        }
        Ok(match value.serialize(self)? {
            Value::Text(text) if name == NODE => Value::Node(text.into_owned()),
            other => other,
        })
    }

    fn serialize_newtype_variant<T: ?Sized + Serialize>(
        self,
        _: &str,
        _: u32,
        name: &'static str,
        value: &T,
    ) -> Result<Value, Error> {
        Ok(Value::Object(vec![(Value::Text(name.into()), value.serialize(self)?)]))
    }

    fn serialize_seq(self, length: Option<usize>) -> Result<Items, Error> {
        Ok(Items(Vec::with_capacity(length.unwrap_or(0))))
    }

    fn serialize_tuple(self, length: usize) -> Result<Items, Error> {
        self.serialize_seq(Some(length))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Fields, Error> {
        Ok(Fields::default())
    }

    fn serialize_struct(self, name: &str, _: usize) -> Result<Fields, Error> {
        Ok(Fields { is_range: name == RANGE, ..Fields::default() })
    }

    fn serialize_tuple_struct(
        self,
        name: &str,
        _: usize,
    ) -> Result<Self::SerializeTupleStruct, Error> {
        unsupported(name)
    }

    fn serialize_tuple_variant(
        self,
        name: &str,
        _: u32,
        _: &str,
        _: usize,
    ) -> Result<Self::SerializeTupleVariant, Error> {
        unsupported(name)
    }

    fn serialize_struct_variant(
        self,
        name: &str,
        _: u32,
        _: &str,
        _: usize,
    ) -> Result<Self::SerializeStructVariant, Error> {
        unsupported(name)
    }
}

fn unsupported<T>(name: &str) -> Result<T, Error> {
    Err(Error::custom(format_args!("`{name}` has a shape that no result has")))
}

struct Items(Vec<Value>);

impl ser::SerializeSeq for Items {
    type Ok = Value;
    type Error = Error;

    fn serialize_element<T: ?Sized + Serialize>(&mut self, item: &T) -> Result<(), Error> {
        item.serialize(Tree).map(|item| self.0.push(item))
    }

    fn end(self) -> Result<Value, Error> {
        Ok(Value::List(self.0))
    }
}

impl ser::SerializeTuple for Items {
    type Ok = Value;
    type Error = Error;

    fn serialize_element<T: ?Sized + Serialize>(&mut self, item: &T) -> Result<(), Error> {
        ser::SerializeSeq::serialize_element(self, item)
    }

    fn end(self) -> Result<Value, Error> {
        ser::SerializeSeq::end(self)
    }
}

#[derive(Default)]
struct Fields {
    keys: Vec<Value>,
    values: Vec<Value>,
    is_range: bool,
}

impl ser::SerializeMap for Fields {
    type Ok = Value;
    type Error = Error;

    fn serialize_key<T: ?Sized + Serialize>(&mut self, key: &T) -> Result<(), Error> {
        key.serialize(Tree).map(|key| self.keys.push(key))
    }

    fn serialize_value<T: ?Sized + Serialize>(&mut self, value: &T) -> Result<(), Error> {
        value.serialize(Tree).map(|value| self.values.push(value))
    }

    fn end(self) -> Result<Value, Error> {
        if self.is_range {
            return self.values.try_into().map(Value::Range).or_else(|_| unsupported(RANGE));
        }
        Ok(Value::Object(self.keys.into_iter().zip(self.values).collect()))
    }
}

impl ser::SerializeStruct for Fields {
    type Ok = Value;
    type Error = Error;

    fn serialize_field<T: ?Sized + Serialize>(
        &mut self,
        key: &'static str,
        value: &T,
    ) -> Result<(), Error> {
        self.keys.push(Value::Text(key.into()));
        ser::SerializeMap::serialize_value(self, value)
    }

    fn end(self) -> Result<Value, Error> {
        ser::SerializeMap::end(self)
    }
}
