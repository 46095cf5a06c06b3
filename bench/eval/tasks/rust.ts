import type { EvalTask } from "../task.js";

const manifest = {
  "Cargo.toml": '[package]\nname = "kit"\nversion = "0.1.0"\nedition = "2021"\n',
  ".gitignore": "target\nCargo.lock\n",
};
const test = "cargo test --offline";

export const rustTasks: EvalTask[] = [
  {
    name: "rust-enum-across-files",
    request: "Support the remainder operator, %, as Op::Rem. Like division, it gives None for a zero divisor.",
    test,
    files: {
      ...manifest,
      "src/lib.rs": "mod eval;\nmod op;\n\npub use eval::eval;\npub use op::Op;\n",
      "src/op.rs":
        "#[derive(Debug, Clone, Copy, PartialEq)]\npub enum Op {\n    Add,\n    Div,\n}\n\nimpl Op {\n    pub fn parse(sign: char) -> Option<Op> {\n        match sign {\n            '+' => Some(Op::Add),\n            '/' => Some(Op::Div),\n            _ => None,\n        }\n    }\n\n    pub fn sign(self) -> char {\n        match self {\n            Op::Add => '+',\n            Op::Div => '/',\n        }\n    }\n}\n",
      "src/eval.rs":
        "use crate::Op;\n\npub fn eval(left: i64, op: Op, right: i64) -> Option<i64> {\n    match op {\n        Op::Add => left.checked_add(right),\n        Op::Div => left.checked_div(right),\n    }\n}\n",
      "tests/eval.rs":
        "use kit::{eval, Op};\n\n#[test]\nfn adds() {\n    assert_eq!(eval(1, Op::Add, 2), Some(3));\n}\n",
    },
    hidden: {
      "tests/hidden.rs":
        "use kit::{eval, Op};\n\n#[test]\nfn remainder() {\n    assert_eq!((Op::parse('%'), Op::Rem.sign()), (Some(Op::Rem), '%'));\n    assert_eq!((eval(7, Op::Rem, 4), eval(7, Op::Rem, 0)), (Some(3), None));\n}\n",
    },
  },
  {
    name: "rust-traits",
    request: 'Implement Display for Version ("1.2.3"), and make versions comparable with < and >',
    test,
    files: {
      ...manifest,
      "src/lib.rs":
        "use std::str::FromStr;\n\n#[derive(Debug, PartialEq)]\npub struct Version {\n    pub patch: u32,\n    pub minor: u32,\n    pub major: u32,\n}\n\nimpl FromStr for Version {\n    type Err = ();\n\n    fn from_str(text: &str) -> Result<Self, ()> {\n        let parts: Result<Vec<u32>, _> = text.split('.').map(str::parse).collect();\n        match parts.map_err(|_| ())?[..] {\n            [major, minor, patch] => Ok(Version { major, minor, patch }),\n            _ => Err(()),\n        }\n    }\n}\n\n#[cfg(test)]\nmod tests {\n    use super::*;\n\n    #[test]\n    fn parses() {\n        assert_eq!(\"1.2.3\".parse::<Version>().unwrap().minor, 2);\n    }\n}\n",
    },
    hidden: {
      "tests/hidden.rs":
        'use kit::Version;\n\n#[test]\nfn orders() {\n    let version = |text: &str| text.parse::<Version>().unwrap();\n    assert!(version("1.9.9") < version("2.0.0") && version("1.10.0") > version("1.9.5"));\n    assert_eq!(version("1.2.3").to_string(), "1.2.3");\n}\n',
    },
  },
];
