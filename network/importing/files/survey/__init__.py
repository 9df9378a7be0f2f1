"""A look inside a workbook, for what its reader does not tell or cannot survive.

The reader allocates the whole rectangle that a sheet's values span, so one stray cell in the far corner
would end the process. It also gives formula errors as empty cells, which would pass for "not known".
"""

from zipfile import ZipFile

from network.importing.files.survey.base import Survey
from network.importing.files.survey.ods import OdsSurvey
from network.importing.files.survey.xls import XlsSurvey
from network.importing.files.survey.xlsx import XlsxSurvey


def survey_of(content: bytes, archive: ZipFile | None) -> Survey:
    if archive is None:
        return XlsSurvey(content)
    names = set(archive.namelist())
    if {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= names:
        return XlsxSurvey(archive)
    return OdsSurvey(archive) if "content.xml" in names else Survey()
