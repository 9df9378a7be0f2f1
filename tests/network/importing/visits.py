from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from network.jobs.models import Job
from network.jobs.running import run_job


class Visit:
    """A planner at an upload's page, who submits its forms as a browser would."""

    def __init__(self, client, network, content, kind="sections"):
        self.client = client
        content = content.encode() if isinstance(content, str) else content
        file = SimpleUploadedFile("register.csv", content) if isinstance(content, bytes) else content
        self.url = client.post(
            reverse("importing:index"), {"kind": kind, "network": network.pk, "file": file}
        ).url
        self.look()

    def look(self):
        for job in Job.objects.filter(kind__startswith="importing."):
            run_job(job.pk)
        self.page = self.client.get(self.url)
        self.text, self.upload = self.page.content.decode(), self.page.context["upload"]

    def post(self, action, changes=None):
        data = {field.name: field.value() for field in self.page.context["reading"] or ()}
        data |= {
            "action": action,
            "fingerprint": self.upload.review.get("fingerprint", ""),
            **(changes or {}),
        }
        return self.client.post(self.url, data)

    def press(self, action, changes=None):
        self.post(action, changes)
        self.look()
