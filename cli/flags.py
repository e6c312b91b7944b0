"""Flags that several commands share."""

from typing import Annotated

from cyclopts import Parameter

Parameters = Annotated[list[str] | None, Parameter(name="--set", negative=())]
