"""Photos from a phone, as they are stored: upright, small, and with no location or other metadata."""

import hashlib
import io
import os
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files.storage import default_storage
from django.http import FileResponse, Http404
from django.utils.cache import patch_cache_control
from django.utils.translation import gettext as _
from PIL import ExifTags, Image

MOST_PHOTOS = 10  # of one record
MOST_MEGABYTES = 25
MOST_PIXELS = 52_000_000  # in memory; a JPEG is decoded at a fraction of its size
LONG_SIDE = 1600
FORMATS = ("JPEG", "PNG", "WEBP", "HEIF")
_UPRIGHT = {  # by EXIF orientation
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}


def all_shrunk(uploads: Sequence[Any]) -> list[bytes]:
    """Raises ``ValidationError`` with the name of the first file that is no photo."""
    check_count(len(uploads))
    photos = []
    for upload in uploads:
        try:
            photos.append(shrunk(upload))
        except ValidationError as error:
            raise ValidationError(f"{upload.name}: {error.messages[0]}") from error
    return photos


def check_count(count: int) -> None:
    if count > MOST_PHOTOS:
        raise ValidationError(_("A record holds at most %(most)d photos.") % {"most": MOST_PHOTOS})


def shrunk(upload: Any) -> bytes:
    import pi_heif

    if upload.size > MOST_MEGABYTES * 2**20:
        raise ValidationError(_("The photo is larger than %(most)d MB.") % {"most": MOST_MEGABYTES})
    pi_heif.register_heif_opener()
    try:
        with Image.open(upload, formats=FORMATS) as image:
            image.draft("RGB", (LONG_SIDE, LONG_SIDE))
            if image.width * image.height > MOST_PIXELS:
                raise Image.DecompressionBombError
            image.load()
            turn, small = _turn_of(image), _in_eight_bits(image)
            small.thumbnail((LONG_SIDE, LONG_SIDE))
            upright = (small if turn is None else small.transpose(turn)).convert("RGBA")
    except Image.DecompressionBombError as error:
        raise ValidationError(_("The photo has too many pixels. Take it at a lower resolution.")) from error
    except MemoryError:
        raise
    except Exception as error:  # each decoder has exceptions of its own for a damaged file
        raise ValidationError(
            _("This is not a photo in JPEG, HEIC, PNG or WebP, or it is damaged.")
        ) from error
    flat, out = Image.new("RGB", upright.size, "white"), io.BytesIO()
    flat.paste(upright, mask=upright)
    flat.save(out, "JPEG", quality=82)
    return out.getvalue()


def _turn_of(image: Image.Image) -> Image.Transpose | None:
    try:
        return _UPRIGHT.get(image.getexif().get(ExifTags.Base.Orientation, 1))
    except Exception:  # broken EXIF fails in many ways, and the picture is good without it
        return None


def _in_eight_bits(image: Image.Image) -> Image.Image:
    """Pillow's own conversion of 16-bit grey clips at 255, which leaves a white picture."""
    if image.mode.startswith("I"):
        return image.convert("I").point(lambda level: level / 257).convert("L")
    return image


def with_photos(names: Sequence[str], photos: Sequence[bytes]) -> list[str]:
    """Store the photos and return all the names. A name comes from the content, so a repeat adds nothing."""
    new = {name_of(photo): photo for photo in photos}
    joined = list(dict.fromkeys([*names, *new]))
    check_count(len(joined))
    for name, photo in new.items():
        _write_through(Path(default_storage.path(name)), photo)
    return joined


def name_of(photo: bytes) -> str:
    digest = hashlib.sha256(photo).hexdigest()
    return f"photos/{digest[:2]}/{digest[2:32]}.jpg"


def _write_through(path: Path, content: bytes) -> None:
    """Whole and on the disk before the record that names it commits, or a power cut would part the two."""
    media = Path(os.path.abspath(settings.MEDIA_ROOT))
    path.parent.mkdir(parents=True, exist_ok=True)
    handle, unfinished = tempfile.mkstemp(dir=path.parent, prefix=".", suffix=".part")
    try:
        with open(handle, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(handle)
        os.replace(unfinished, path)
    finally:
        Path(unfinished).unlink(missing_ok=True)
    for folder in path.parents:
        if folder.is_relative_to(media):
            handle = os.open(folder, os.O_RDONLY)
            try:
                os.fsync(handle)
            finally:
                os.close(handle)


def photo_at(names: Sequence[str], number: str) -> str:
    """The name of a record's photo by its number, from 1."""
    if name := {str(place): name for place, name in enumerate(names, 1)}.get(number):
        return name
    raise Http404


def photo_response(names: Sequence[str], number: str) -> FileResponse:
    try:
        response = FileResponse(default_storage.open(photo_at(names, number)), content_type="image/jpeg")
    except FileNotFoundError as error:
        raise Http404 from error
    patch_cache_control(response, private=True, no_cache=True)
    return response
