"""What `pvloop app` tells the dashboard that it starts."""

import json
import os
from dataclasses import asdict, dataclass, field

from ..files.loading import DEFAULT_CASE

_VARIABLE = "PVLOOP_LAUNCH"


@dataclass(frozen=True)
class Launch:
    case: str = DEFAULT_CASE
    settings: dict[str, str] = field(default_factory=dict)
    language: str = "en"

    def environment(self) -> dict[str, str]:
        return {**os.environ, _VARIABLE: json.dumps(asdict(self))}

    @classmethod
    def current(cls) -> "Launch":
        return cls(**json.loads(os.environ.get(_VARIABLE, "{}")))
