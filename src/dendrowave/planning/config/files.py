"""How the config names an input file."""

from typing import Any

from pydantic import Field, model_validator

from dendrowave.planning.config.values import Section


class InputFile(Section):
    """A file: a path, or `url` with `sha256`. A path is relative to the working folder."""

    path: str | None = Field(None, description="A local file. A plain string means this.")
    url: str | None = Field(None, pattern=r"^https?://\S+$", description="An http(s) address.")
    sha256: str | None = Field(
        None, pattern=r"^[0-9a-fA-F]{64}$", description="The checksum of the file at `url`."
    )

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, given: Any) -> Any:
        if isinstance(given, str):
            return {"url" if "://" in given else "path": given}
        return given

    @model_validator(mode="after")
    def _has_one_origin(self) -> "InputFile":
        if (self.path is None) == (self.url is None) or (self.url is None) != (self.sha256 is None):
            raise ValueError("give a path, or else both url and sha256")
        return self
