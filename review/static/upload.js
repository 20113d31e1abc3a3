const form = document.getElementById("drop");

function send() {
  form.querySelector("h2").textContent = "Uploading…";
  form.submit();
}

form.addEventListener("change", send);
document.addEventListener("dragover", (event) => {
  event.preventDefault();
  form.classList.add("over");
});
document.addEventListener("dragleave", () => form.classList.remove("over"));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  form.querySelector("[type=file]").files = event.dataTransfer.files;
  send();
});
