<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Server or client: accept a MESSAGE or a PUBLISH">
  <recv request="PUBLISH" optional="true" next="publication"/>
  <recv request="MESSAGE"/>
  <send next="end"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=[pid]-[call_number]
    [last_Call-ID:]
    [last_CSeq:]
    Server: [agent]
    Content-Length: 0

  ]]></send>

  <label id="publication"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=[pid]-[call_number]
    [last_Call-ID:]
    [last_CSeq:]
    [last_Expires:]
    SIP-ETag: [pid]-[call_number]
    Server: [agent]
    Content-Length: 0

  ]]></send>
  <label id="end"/>
</scenario>
