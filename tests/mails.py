"""Archives and mails, as other programs write them."""

import io
import zipfile
from email.message import EmailMessage

import msgforge


def zipped(members, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def mail(*attachments, inline=(), sender="Truck 1 <truck1@example.org>", subject="Fuel"):
    """An attachment is a name with its bytes, or another mail."""
    message = EmailMessage()
    message["From"], message["To"], message["Subject"] = sender, "office@example.org", subject
    message.set_content("See the attachment.")
    if inline:
        message.add_alternative("<p>See the attachment.", subtype="html")
    for number, picture in enumerate(inline):
        message.get_payload()[1].add_related(picture, "image", "png", cid=f"<{number}@example.org>")
    for one in attachments:
        if isinstance(one, EmailMessage):
            message.add_attachment(one)
        else:
            message.add_attachment(one[1], "application", "octet-stream", filename=one[0])
    return message


def outlook_mail(*attachments, inline=(), subject="Fuel"):
    message = msgforge.Message(subject, text_body="See it.", sender=("truck1@example.org", "T 1"))
    for number, picture in enumerate(inline):
        message.attach_bytes(f"image00{number}.png", picture, content_id=f"logo{number}")
    for name, content in attachments:
        message.attach_bytes(name, content)
    return message.as_bytes()
