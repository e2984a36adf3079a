"""Turns the Python in a block's parameters into C++, for GRC's templates.

GRC cannot give a C++ variable a type of ours. So a variable block NAME makes a member function
NAME_object() instead, and a reference to it becomes a call."""

import ast
import json

MODEL_DEFAULTS = {"p_id": None, "p_sub": 0, "max_drift": 8, "p_ins": 0, "p_del": 0}


def value(node: ast.expr) -> str:
    if isinstance(node, ast.Constant):
        return "std::nullopt" if node.value is None else json.dumps(node.value, ensure_ascii=False)
    return ast.unparse(node)


def numbers(node: ast.expr) -> str:
    """A list, or a range with fixed ends."""
    if isinstance(node, (ast.List, ast.Tuple)):
        items = map(value, node.elts)
    elif isinstance(node, ast.Call) and ast.unparse(node.func) == "range":
        items = map(str, range(*map(ast.literal_eval, node.args)))
    else:
        return value(node)
    return f"std::vector<int>{{{', '.join(items)}}}"


def model(call: ast.Call) -> str:
    given = dict(zip(MODEL_DEFAULTS, call.args))
    given.update((str(keyword.arg), keyword.value) for keyword in call.keywords)
    names = ["p_id"] if "p_id" in given else ["p_ins", "p_del"]
    arguments = (value(given.get(name, ast.Constant(MODEL_DEFAULTS[name])))
                 for name in (*names, "p_sub", "max_drift"))
    return f"indel::ids_model{'::symmetric' * ('p_id' in given)}({', '.join(arguments)})"


def thing(node: ast.expr) -> str:
    if isinstance(node, ast.Name):
        return f"{node.id}_object()"
    if isinstance(node, ast.Attribute):
        return f"{thing(node.value)}.{node.attr}()"
    if not isinstance(node, ast.Call):
        return value(node)
    name = ast.unparse(node.func).replace(".", "::")
    if name == "indel::ids_model":
        return model(node)
    forms = (thing, numbers, value) if name == "indel::dc_scheme" else (value,)
    arguments = [*node.args, *(keyword.value for keyword in node.keywords)]
    return f"{name}({', '.join(form(argument) for form, argument in zip(forms, arguments))})"


def cpp(expression: object) -> str:
    """For a number, a truth value, a string or None."""
    return value(ast.parse(str(expression).strip(), mode="eval").body)


def cpp_object(expression: object) -> str:
    """For a code, a scheme or a model."""
    return thing(ast.parse(str(expression).strip(), mode="eval").body)
