"""A photo from a phone, as it is stored: upright, small, and with no location or other metadata."""

import io
import uuid
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.utils.translation import gettext as _
from PIL import Image, ImageOps

MOST_MEGABYTES = 25
MOST_PIXELS = 50_000_000  # in memory; a JPEG is decoded at a fraction of its size
LONG_SIDE = 1600
FORMATS = ("JPEG", "PNG", "WEBP")


def shrunk(upload: Any) -> ContentFile[bytes]:
    if upload.size > MOST_MEGABYTES * 2**20:
        raise ValidationError(_("The photo is larger than %(most)d MB.") % {"most": MOST_MEGABYTES})
    out = io.BytesIO()
    try:
        with Image.open(upload, formats=FORMATS) as image:
            image.draft("RGB", (LONG_SIDE, LONG_SIDE))
            if image.width * image.height > MOST_PIXELS:
                raise Image.DecompressionBombError
            image.thumbnail((LONG_SIDE, LONG_SIDE))
            upright = ImageOps.exif_transpose(image).convert("RGBA")
        flat = Image.new("RGB", upright.size, "white")
        flat.paste(upright, mask=upright)
        flat.save(out, "JPEG", quality=82)
    except Image.DecompressionBombError as error:
        raise ValidationError(_("The photo has too many pixels. Take it at a lower resolution.")) from error
    except (OSError, ValueError, SyntaxError) as error:
        raise ValidationError(_("This is not a photo in JPEG, PNG or WebP, or it is damaged.")) from error
    return ContentFile(out.getvalue(), name=f"{uuid.uuid4().hex}.jpg")
