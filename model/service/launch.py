"""What `pvloop app` tells the dashboard that it starts."""

import json
import os
from dataclasses import asdict, dataclass, field

_VARIABLE = "PVLOOP_LAUNCH"


@dataclass(frozen=True)
class Launch:
    case: str | None = None
    settings: dict[str, str] = field(default_factory=dict)
    language: str = "en"

    @property
    def is_explicit(self) -> bool:
        return bool(self.case or self.settings)

    def environment(self) -> dict[str, str]:
        return {**os.environ, _VARIABLE: json.dumps(asdict(self))}

    @classmethod
    def current(cls) -> "Launch":
        return cls(**json.loads(os.environ.get(_VARIABLE, "{}")))
