"""Voilà reads this file, since the launcher puts its folder on Jupyter's path for settings."""

from twostage_lab.workbook.publishing.lecture import for_lecture

c = get_config()  # type: ignore[name-defined]  # noqa: F821
c.VoilaConfiguration.prelaunch_hook = for_lecture
