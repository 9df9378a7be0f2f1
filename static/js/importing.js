// The upload form: refuse an oversized file before it is sent, and hide the network where none is needed.
"use strict";

{
  const form = document.getElementById("upload");
  const { kind, file } = form.elements;

  file.addEventListener("change", () => {
    const tooLarge = [...file.files].reduce((bytes, one) => bytes + one.size, 0) > Number(form.dataset.mostBytes);
    file.setCustomValidity(tooLarge ? form.dataset.tooLarge : "");
    if (tooLarge) file.reportValidity();
  });

  const showNetwork = () => {
    document.getElementById("network-choice").hidden = form.dataset.withoutNetwork.split(" ").includes(kind.value);
  };
  kind.addEventListener("change", showNetwork);
  showNetwork();
}
