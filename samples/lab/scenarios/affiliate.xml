<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Client: publish the full set of groups (TS 24.379 9.2.1.2)">
  <send retrans="500"><![CDATA[
    PUBLISH [target] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <[sender]>;tag=[pid]
    To: <[target]>
    Call-ID: [call_id]
    CSeq: 1 PUBLISH
    User-Agent: [agent]
    P-Preferred-Identity: <[sender]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.[mc]
    Event: presence
    Expires: 4294967295
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/vnd.3gpp.[mc]-info+xml

    <?xml version="1.0" encoding="UTF-8"?>
    <[mc]info xmlns="urn:3gpp:ns:[mc]Info:1.0">
      <[mc]-Params>
        <[mc]-request-uri type="Normal"><[mc]URI>[mc_id]</[mc]URI></[mc]-request-uri>
      </[mc]-Params>
    </[mc]info>
    --part
    Content-Type: application/pidf+xml

    <?xml version="1.0" encoding="UTF-8"?>
    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:pi="urn:3gpp:ns:[mc]PresInfo:1.0" entity="[mc_id]">
      <tuple id="[client_id]"><status>[affiliations]</status></tuple>
      <pi:p-id>[pid]</pi:p-id>
    </presence>
    --part--
  ]]></send>
  <recv response="200"/>
</scenario>
