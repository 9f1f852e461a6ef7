//! The fields of OR-Tools' `CpModelProto` that are read. The names and tags are its own.

use prost::bytes::Bytes;
use prost::{Message, Oneof};

#[derive(Message)]
pub struct CpModel {
    #[prost(message, repeated, tag = "2")]
    pub variables: Vec<Variable>,
    /// Each a `Constraint`. Only its length tells one of an unknown kind from an empty one.
    #[prost(bytes = "bytes", repeated, tag = "3")]
    pub constraints: Vec<Bytes>,
    #[prost(message, optional, tag = "4")]
    pub objective: Option<Objective>,
    #[prost(int32, repeated, tag = "7")]
    pub assumptions: Vec<i32>,
    #[prost(message, optional, tag = "9")]
    pub floating_point_objective: Option<FloatObjective>,
}

#[derive(Message)]
pub struct Variable {
    #[prost(string, tag = "1")]
    pub name: String,
    #[prost(int64, repeated, tag = "2")]
    pub domain: Vec<i64>,
}

#[derive(Message)]
pub struct Constraint {
    #[prost(string, tag = "1")]
    pub name: String,
    #[prost(int32, repeated, tag = "2")]
    pub enforcement_literal: Vec<i32>,
    #[prost(oneof = "Kind", tags = "3, 4, 5, 11, 12, 13, 14, 16, 18, 26, 27, 29")]
    pub kind: Option<Kind>,
}

#[derive(Oneof)]
pub enum Kind {
    #[prost(message, tag = "3")]
    BoolOr(Literals),
    #[prost(message, tag = "4")]
    BoolAnd(Literals),
    #[prost(message, tag = "5")]
    BoolXor(Literals),
    #[prost(message, tag = "11")]
    IntProd(Function),
    #[prost(message, tag = "12")]
    Linear(Linear),
    #[prost(message, tag = "13")]
    AllDiff(AllDifferent),
    #[prost(message, tag = "14")]
    Element(Element),
    #[prost(message, tag = "16")]
    Table(Table),
    #[prost(message, tag = "18")]
    Inverse(Inverse),
    #[prost(message, tag = "26")]
    AtMostOne(Literals),
    #[prost(message, tag = "27")]
    LinMax(Function),
    #[prost(message, tag = "29")]
    ExactlyOne(Literals),
}

/// A literal is the number of a variable, or for its negation, -1 less that.
#[derive(Message)]
pub struct Literals {
    #[prost(int32, repeated, tag = "1")]
    pub literals: Vec<i32>,
}

#[derive(Message)]
pub struct Expression {
    #[prost(int32, repeated, tag = "1")]
    pub vars: Vec<i32>,
    #[prost(int64, repeated, tag = "2")]
    pub coeffs: Vec<i64>,
    #[prost(int64, tag = "3")]
    pub offset: i64,
}

#[derive(Message)]
pub struct Function {
    #[prost(message, required, tag = "1")]
    pub target: Expression,
    #[prost(message, repeated, tag = "2")]
    pub exprs: Vec<Expression>,
}

#[derive(Message)]
pub struct Linear {
    #[prost(int32, repeated, tag = "1")]
    pub vars: Vec<i32>,
    #[prost(int64, repeated, tag = "2")]
    pub coeffs: Vec<i64>,
    #[prost(int64, repeated, tag = "3")]
    pub domain: Vec<i64>,
}

#[derive(Message)]
pub struct AllDifferent {
    #[prost(message, repeated, tag = "1")]
    pub exprs: Vec<Expression>,
}

/// The first three are its older form.
#[derive(Message)]
pub struct Element {
    #[prost(int32, tag = "1")]
    pub index: i32,
    #[prost(int32, tag = "2")]
    pub target: i32,
    #[prost(int32, repeated, tag = "3")]
    pub vars: Vec<i32>,
    #[prost(message, required, tag = "4")]
    pub linear_index: Expression,
    #[prost(message, required, tag = "5")]
    pub linear_target: Expression,
    #[prost(message, repeated, tag = "6")]
    pub exprs: Vec<Expression>,
}

/// It has `exprs`, or in its older form `vars`.
#[derive(Message)]
pub struct Table {
    #[prost(int32, repeated, tag = "1")]
    pub vars: Vec<i32>,
    #[prost(int64, repeated, tag = "2")]
    pub values: Vec<i64>,
    #[prost(bool, tag = "3")]
    pub negated: bool,
    #[prost(message, repeated, tag = "4")]
    pub exprs: Vec<Expression>,
}

#[derive(Message)]
pub struct Inverse {
    #[prost(int32, repeated, tag = "1")]
    pub f_direct: Vec<i32>,
    #[prost(int32, repeated, tag = "2")]
    pub f_inverse: Vec<i32>,
}

/// The sum is minimised. Users see it with the offset, and then times the factor.
#[derive(Message)]
pub struct Objective {
    #[prost(int32, repeated, tag = "1")]
    pub vars: Vec<i32>,
    #[prost(double, tag = "2")]
    pub offset: f64,
    #[prost(double, tag = "3")]
    pub scaling_factor: f64,
    #[prost(int64, repeated, tag = "4")]
    pub coeffs: Vec<i64>,
    #[prost(int64, repeated, tag = "5")]
    pub domain: Vec<i64>,
}

#[derive(Message)]
pub struct FloatObjective {
    #[prost(int32, repeated, tag = "1")]
    pub vars: Vec<i32>,
    #[prost(double, repeated, tag = "2")]
    pub coeffs: Vec<f64>,
    #[prost(double, tag = "3")]
    pub offset: f64,
    #[prost(bool, tag = "4")]
    pub maximize: bool,
}
