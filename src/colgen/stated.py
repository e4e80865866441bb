"""What a solution file says of its own worth."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from colgen.fields import Text

Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]


class Value(BaseModel):
    model_config = ConfigDict(frozen=True)

    name: Text | None = None
    value: Number
