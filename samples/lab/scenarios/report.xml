<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Client: location report (TS 24.379 13.3.4.2)">
  <send retrans="500"><![CDATA[
    MESSAGE [target] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <[sender]>;tag=[pid]
    To: <[target]>
    Call-ID: [call_id]
    CSeq: 1 MESSAGE
    User-Agent: [agent]
    Accept-Contact: *;+g.3gpp.[mc];require;explicit
    P-Preferred-Identity: <[sender]>
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.[mc]
    Content-Type: application/vnd.3gpp.[mc]-location-info+xml
    Content-Length: [len]

    <?xml version="1.0" encoding="UTF-8"?>
    <location-info xmlns="urn:3gpp:ns:[mc]LocationInfo:1.0">
      <Report ReportType="[report_type]"[report_id]>[triggers]
        <CurrentLocation>
          <CurrentCoordinate>
            [point]
            <anyExt>
              <horizontalaccuracy type="Normal"><onebyteunsignedhalfrange>7</onebyteunsignedhalfrange></horizontalaccuracy>
            </anyExt>
          </CurrentCoordinate>
          <anyExt>
            <CL_BearingAndSpeed><BearingAndSpeed>[velocity]</BearingAndSpeed></CL_BearingAndSpeed>
          </anyExt>
        </CurrentLocation>
      </Report>
    </location-info>
  ]]></send>
  <recv response="200"/>
</scenario>
