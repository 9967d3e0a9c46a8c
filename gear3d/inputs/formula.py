"""Formulas, read against a short list of names and operators. Nothing here can run code or take long.

The text is only parsed into a tree. That tree becomes a flat list of steps, which are done in floating point, with no
loops and no integers.
"""

import ast
import warnings

import numpy as np

from gear3d.errors import Refusal
from gear3d.inputs.spelling import nearest
from gear3d.numerics import Array, Real

_MOST_CHARACTERS = 4000
_MOST_DEPTH = 300  # of the tree: well within Python's limit on recursion
_LARGEST_VALUE = 1e12  # a larger one comes of dividing by a zero that rounding has spoilt
_CONSTANTS = {"pi": np.pi, "tau": 2 * np.pi, "e": np.e}
_FUNCTIONS: dict[str, np.ufunc] = {
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "log", "sqrt")},
    **{name: getattr(np, name) for name in ("asin", "acos", "atan", "atan2", "hypot", "radians", "degrees", "floor")},
    "abs": np.abs,
    "min": np.minimum,
    "max": np.maximum,
}
_OPERATORS: dict[type, np.ufunc] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Mod: np.mod,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
_SPELLINGS = str.maketrans({"^": "**", "π": "pi", "·": "*", "×": "*", "−": "-", "\n": " "})

# A step puts a number or a variable's value on a stack, or applies a function to the values on top of it.
# So 1 + 2*t is [1.0, 2.0, "t", multiply, add].
_Step = float | str | np.ufunc


class Formula:
    """A number, or an expression in some variables. It holds only plain values, and so it pickles.

    `key` names it in refusals. `variables` are the names that it may use, parted by blanks.

    >>> float(Formula("2 + sin(t)^2", "ratio", "t")(t=np.pi / 2))
    3.0
    """

    def __init__(self, text: str | float, key: str, variables: str) -> None:
        self.key = key
        self._variables = variables.split()
        if len(str(text)) > _MOST_CHARACTERS:
            raise self._refusal(f"the formula is over {_MOST_CHARACTERS} characters long. Give a table instead")
        try:
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(str(text).lower().translate(_SPELLINGS).strip(), mode="eval")
            self._steps = self._steps_for(tree.body, depth=0)
        except Refusal:
            raise
        except (SyntaxError, ValueError, RecursionError, MemoryError, OverflowError):
            raise self._refusal(
                f"{text!r:.70} is not a formula. Write every * out, and decimals with a point"
            ) from None

    def __call__(self, **values: Real) -> Array:
        """Evaluate the formula. The result has the shape that the variables' values broadcast to."""
        stack: list[Real] = []
        with np.errstate(all="ignore"):
            for step in self._steps:
                if isinstance(step, np.ufunc):
                    stack[-step.nin :] = [step(*stack[-step.nin :])]
                else:
                    stack.append(values[step] if isinstance(step, str) else step)
        result, *arguments = np.broadcast_arrays(np.asarray(stack.pop(), dtype=float), *values.values())
        is_finite = np.abs(result) < _LARGEST_VALUE
        if not is_finite.all():
            named = zip(values, arguments, strict=True)
            place = ", ".join(f"{name} = {argument[~is_finite].flat[0]:.4g}" for name, argument in named)
            raise self._refusal(f"the formula has no finite value at {place}. Check its roots, logarithms and divisors")
        return result

    def _steps_for(self, node: ast.expr, depth: int) -> list[_Step]:
        """Return the steps that leave the value of one node of the tree on the stack."""
        if depth > _MOST_DEPTH:
            raise self._refusal(f"the formula has over {_MOST_DEPTH} terms or brackets in a row. Give a table instead")
        match node:
            case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
                return [float(value)]
            case ast.Name(id=name) if name in self._variables:
                return [name]
            case ast.Name(id=name) if name in _CONSTANTS:
                return [_CONSTANTS[name]]
        function, operands = self._operation_of(node)
        steps = []
        for operand in operands:
            steps += self._steps_for(operand, depth + 1)
        return [*steps, function]

    def _operation_of(self, node: ast.expr) -> tuple[np.ufunc, list[ast.expr]]:
        """Return the function that a node applies, and its operands. Any other node is refused."""
        match node:
            case ast.BinOp(left=left, op=operator, right=right) if type(operator) in _OPERATORS:
                return _OPERATORS[type(operator)], [left, right]
            case ast.UnaryOp(op=operator, operand=operand) if type(operator) in _OPERATORS:
                return _OPERATORS[type(operator)], [operand]
            case ast.Call(func=ast.Name(id=name), args=operands, keywords=[]) if name in _FUNCTIONS:
                function = _FUNCTIONS[name]
                if len(operands) != function.nin:
                    raise self._refusal(f"{name} takes {function.nin} value(s), not {len(operands)}")
                return function, operands
            case ast.Name(id=name) | ast.Call(func=ast.Name(id=name), keywords=[]):
                message = f"{name!r:.40} is not known there. The variables are {', '.join(self._variables)}."
                meant = nearest(name, [function for function in _FUNCTIONS if function != name])
                raise self._refusal(f"{message} Did you mean {meant}?" if meant else message)
        raise self._refusal("a formula takes only numbers with a decimal point, + - * / % ^ and plain functions")

    def _refusal(self, problem: str) -> Refusal:
        return Refusal(f"{self.key}: {problem}")
