<?xml version="1.0" encoding="UTF-8"?>
<!-- ACME and its format are made up. Train 27 is routed from Helsinki to Pasila's track 5. -->
<soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/" xmlns:a="urn:example:acme:ctc">
  <soap:Header>
    <a:Origin system="ACME" serial="1" />
  </soap:Header>
  <soap:Body>
    <a:PathReport state="LOCKED" movement="TRAIN">
      <a:Time>2026-03-02T06:25:10Z</a:Time>
      <a:Service day="20260302">00027</a:Service>
      <a:Path>
        <a:Element name="E201" place="HKI" uic="1" />
        <a:Element name="V002" />
        <a:Element name="005" place="PSL" uic="10" platform="5" />
      </a:Path>
    </a:PathReport>
  </soap:Body>
</soap:Envelope>
