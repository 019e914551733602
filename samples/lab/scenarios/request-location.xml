<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Server: location request (TS 24.379 13.2.3)">
  <send retrans="500"><![CDATA[
    MESSAGE [target] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <[sender]>;tag=[pid]
    To: <[target]>
    Call-ID: [call_id]
    CSeq: 1 MESSAGE
    User-Agent: [agent]
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.[mc]";require;explicit
    P-Asserted-Identity: <[sender]>
    P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.[mc]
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
    Content-Type: application/vnd.3gpp.[mc]-location-info+xml

    <?xml version="1.0" encoding="UTF-8"?>
    <location-info xmlns="urn:3gpp:ns:[mc]LocationInfo:1.0">
      <Request RequestId="[request_id]"/>
    </location-info>
    --part--
  ]]></send>
  <recv response="200"/>
</scenario>
